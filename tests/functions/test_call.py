"""How arguments arrive from cells and from Python, and how errors go back."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

import pywindsheet as pw
from pywindsheet.functions.call import call
from pywindsheet.functions.catalogue import Caller, catalogue
from pywindsheet.tables.grid import CellError, Grid, Origin

ROTOR_POWER = catalogue()["ROTOR_POWER"]
AT_10 = pytest.approx(1231.50, abs=0.01)  # 0.4 x 1.225 x 5026.5 x 1000 / 2000


def cells(rows):
    return Grid.from_rows(rows, Origin(sheet="My data", row=2, column=2))


def test_a_bad_cell_spoils_its_own_row():
    caller = Caller()
    speeds = cells([[10.0], [None], ["fast"], [-999.0], [CellError("#DIV/0!")], [True], ["10"]])
    found = [str(row[0]) for row in call(ROTOR_POWER, [speeds, 80.0, 0.4], caller)]
    assert found[1:6] == ["#N/A", "#VALUE!", "#NUM!", "#DIV/0!", "#VALUE!"]
    assert [float(found[0]), float(found[6])] == [AT_10, AT_10]
    assert str(caller.report.problems[2]) == (
        "'My data'!B5: speed is -999. Enter a number from 0 to 98 m/s."
    )


def test_a_row_and_a_column_broadcast_to_a_matrix():
    found = call(ROTOR_POWER, [cells([[10.0], [0.0]]), cells([[80.0, "x"]]), 0.4], Caller())
    assert found == [[AT_10, CellError("#VALUE!")], [0, CellError("#VALUE!")]]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ([10.0, 80.0], "#VALUE!"),
        ([10.0, 80.0, 0.4, 1.2, 1.0, 1.0], "#VALUE!"),
        ([10.0, 80.0, 40.0], "#NUM!"),
        ([10.0, 80.0, 0.4, 0.0], "#NUM!"),
        ([10.0, 80.0, 0.4, cells([[None]])], "#N/A"),
        ([cells([[1.0], [2.0]]), cells([[1.0], [2.0], [3.0]]), 0.4], "#VALUE!"),
    ],
)
def test_bad_arguments_give_an_excel_error_with_a_reason(arguments, code):
    caller = Caller()
    assert call(ROTOR_POWER, arguments, caller) == [[CellError(code)]]
    assert caller.report.at("error")


def test_an_omitted_argument_takes_its_default():
    assert call(ROTOR_POWER, [10.0, 80.0, 0.4, None, 5000.0], Caller()) == [[AT_10]]


@pytest.mark.parametrize(
    "speeds",
    [
        [10, None],
        np.array([10, np.nan]),
        pd.Series([10, None]),
        pd.Series([10, None], dtype="Int64"),
    ],
)
def test_python_keeps_a_gap_as_nan(speeds):
    first, second = pw.rotor_power(speeds, 80, 0.4)
    assert first == AT_10
    assert np.isnan(second)


def test_python_gives_a_float_for_a_number():
    assert type(pw.rotor_power(np.int64(10), 80, cp=0.4)) is float


def test_python_raises_for_a_bad_value():
    with pytest.raises(pw.InputError, match=r"speed\[1\]: speed is -1") as caught:
        pw.rotor_power([10, -1], 80, 0.4)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())
def test_each_function_is_declared_in_full(function):
    names = [argument.name for argument in function.arguments]
    assert list(inspect.signature(function.body).parameters)[1:] == names
    assert list(inspect.signature(getattr(pw, function.name.lower())).parameters) == names
    assert function.name.lower() in pw.__all__
    assert 0 < len(function.summary) <= 255
    assert function.name in function.example
