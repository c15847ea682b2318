"""METAMODEL: the forms of its inputs, its bounds, and models that were saved earlier."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pywindsheet
from pywindsheet.functions.call import call
from pywindsheet.functions.catalogue import Caller, catalogue
from pywindsheet.learn.metamodel.fitting import fit
from pywindsheet.learn.metamodel.model import KIND
from pywindsheet.learn.metamodel.runs import Runs
from pywindsheet.learn.store import pack
from pywindsheet.tables.grid import CellError, Grid, Origin

SAVED = Path(__file__).parents[1] / "samples" / "v1" / "metamodel.json"


@pytest.fixture(scope="module")
def model():
    """sum = a + 10 b, for a from 0 to 100 and b from 0 to 1. `idle` has no effect."""
    rng = np.random.default_rng(0)
    values = np.vstack([[0, 0, 0], [100, 1, 1], rng.random((20, 3)) * [100, 1, 1]])
    results = np.column_stack([values @ [1, 10, 0], rng.normal(size=22)])
    return fit(Runs(("a [m]", "b", "idle"), ("sum", "noise"), values, results), ["linear"])[0]


@pytest.fixture(scope="module")
def packed(model):
    return pack(KIND, "Test", model.to_data())


def in_cells(packed, rows, *more):
    caller = Caller(lambda _: Grid.from_rows(packed.rows, Origin()))
    inputs = Grid.from_rows(rows, Origin(sheet="S"))
    found = call(catalogue()["METAMODEL"], [packed.handle, inputs, *more], caller)
    return found, "\n".join(map(str, caller.report.problems))


@pytest.mark.parametrize(
    "rows",
    [
        [[20.0, 0.5, 0.0]],
        [[20.0], [0.5], [0.0]],
        [["B", "note", "A"], [0.5, "any", 20.0]],
        [["b", 0.5], ["a [m]", 20.0]],
    ],
)
def test_inputs_come_in_order_or_by_name(packed, rows):
    assert in_cells(packed, rows, "SUM") == ([[pytest.approx(25)]], "")


@pytest.mark.parametrize(
    ("a", "extrapolate", "expected"),
    [
        (105.0, None, 105),
        (-5.0, None, -5),
        (105.1, None, None),
        (200.0, True, 200),
        (200.0, "no", None),
    ],
)
def test_the_bounds_have_a_margin_and_hold_unless_told_otherwise(packed, a, extrapolate, expected):
    ((found,),), said = in_cells(packed, [[a, 0.0, 0.0]], "sum", extrapolate)
    assert found == (CellError("#NUM!") if expected is None else pytest.approx(expected))
    assert ("outside the trained bounds of 0 to 100" in said) == (expected is None)


def test_a_bad_row_spoils_itself_alone(packed):
    rows = [["a", "b"], [1.0, 0.0], [None, 0.0], [1.0, "text"], [1.0, 9.0], [2.0, 0.0]]
    found, said = in_cells(packed, rows, "sum")
    assert [isinstance(cell, CellError) for (cell,) in found] == [False, True, True, True, False]
    assert found[4] == [pytest.approx(2)]
    assert all(f"S!{cell}:" in said for cell in ("A3", "B4", "B5"))


@pytest.mark.parametrize(
    ("rows", "output", "message"),
    [
        ([["a", 1.0]], "sum", "needs b"),
        ([["a [km]", 1.0], ["b", 0.0]], "sum", "Give it in m"),
        ([["a", "b", "a"], [1.0, 0.0, 2.0]], "sum", "given twice"),
        ([[1.0, 0.0]], "sum", "has 3 inputs"),
        ([[1.0, 0.0, 0.0]], "summ", "Did you mean sum"),
    ],
)
def test_inputs_that_do_not_fit_give_an_error(packed, rows, output, message):
    found, said = in_cells(packed, rows, output)
    assert found == [[CellError("#VALUE!")]]
    assert message in said


def test_python_gets_every_output_a_warning_for_a_weak_one_and_a_refusal(packed):
    with pytest.warns(pywindsheet.InputWarning, match="weak for noise"):
        table = pywindsheet.metamodel(packed.rows, pd.DataFrame({"b": [0, 1], "a": [5, 6]}))
    assert list(table.columns) == ["sum", "noise"]
    assert list(table["sum"]) == pytest.approx([5, 16])
    with pytest.raises(pywindsheet.InputError, match="outside"):
        pywindsheet.metamodel(packed.rows, {"a": 500, "b": 0}, "sum")


def test_a_model_that_names_an_input_that_it_lacks_is_damaged(model):
    data = model.to_data()
    data["surfaces"][0]["parts"][0]["columns"] = np.array([0, 7])
    with pytest.raises(pywindsheet.InputError, match="damaged"):
        pywindsheet.metamodel(pack(KIND, "", data).rows, [[1, 0, 0]])


def test_a_version_1_model_of_every_family_and_with_a_farm_gives_its_first_answers():
    saved = json.loads(SAVED.read_text(encoding="utf-8"))
    found = pywindsheet.metamodel(saved["model"], saved["inputs"])
    assert found.iloc[0].to_dict() == pytest.approx(saved["outputs"], rel=1e-9)
