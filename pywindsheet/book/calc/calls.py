"""A call of one of Excel's own functions, as an expression for the engine."""

from difflib import get_close_matches
from typing import TYPE_CHECKING

from pywindsheet.book.base import MAX_ROWS, Area
from pywindsheet.book.calc import rules
from pywindsheet.book.calc.corrections import cell_by_cell
from pywindsheet.book.calc.engine import Cells, Many, Rows, within_limit
from pywindsheet.book.calc.references import Scope
from pywindsheet.book.calc.rules import Mode
from pywindsheet.book.calc.substitutes import call_text
from pywindsheet.book.calc.syntax import Call, Name, Node, UncalculableError, Value
from pywindsheet.tables.grid import CellError

if TYPE_CHECKING:
    from pywindsheet.book.calc.evaluate import Evaluator


class Calls:
    """Functions of references and of names are worked out here, since the engine has neither."""

    def __init__(self, evaluator: "Evaluator") -> None:
        self._evaluator = evaluator
        self._find = evaluator.references.find

    def text(self, node: Call, scope: Scope, mode: Mode) -> str:
        evaluator, name, arguments = self._evaluator, node.name, node.arguments
        match name, arguments:
            case "OFFSET" | "INDIRECT", _:
                return evaluator.cells(self._find(node, scope), scope, mode)
            case "ANCHORARRAY", _:
                return evaluator.cells(self._find(node, scope), scope, Mode.ARRAY)
            case "INDEX", (base, *_) if self._open(base, scope):
                if target := self._find(node, scope):  # so it depends on that cell alone
                    return evaluator.cells(target, scope, mode)
            case "SINGLE", (argument,):
                if target := self._find(argument, scope):
                    return evaluator.cells(target, scope, Mode.VALUE)
                rows = evaluator.rows(evaluator.text(argument, scope, Mode.ARRAY))
                return evaluator.held([rows[0][:1]])
            case "ROW" | "COLUMN", ():
                return str(scope.row if name == "ROW" else scope.column)
            case "ROW" | "COLUMN" | "ROWS" | "COLUMNS", (argument,):
                if target := self._find(argument, scope):
                    return self._measure(name, target, mode)
                if name.endswith("S"):
                    rows = evaluator.rows(evaluator.text(argument, scope, Mode.ARRAY))
                    if len(rows) == len(rows[0]) == 1 and isinstance(rows[0][0], CellError):
                        return rows[0][0].code
                    return str(len(rows if name == "ROWS" else rows[0]))
            case "LET", (*pairs, body) if len(pairs) % 2 == 0:
                for variable, value in zip(pairs[::2], pairs[1::2], strict=True):
                    scope = scope.binding(variable, self._bound(value, scope))
                return evaluator.text(body, scope, Mode.ARRAY)
        if not node.prefix and name not in rules.LEFT_TO_EXCEL and evaluator.engine.knows(name):
            return self._built_in(name, arguments, scope, mode)
        match evaluator.references.definition(Name("", name), scope):
            case Call("LAMBDA", (*variables, body)), inner if len(variables) == len(arguments):
                for variable, value in zip(variables, arguments, strict=True):
                    inner = inner.binding(variable, self._bound(value, scope))
                return evaluator.text(body, inner, Mode.ARRAY)
        near = get_close_matches(name, evaluator.add_in.functions, n=1, cutoff=0.8)
        hint = f" (did you mean {near[0]}?)" if near else ""
        raise UncalculableError(f"uses {name}, which cannot be calculated here{hint}")

    def _bound(self, node: Node, scope: Scope) -> tuple[Node, Scope]:
        """What a variable stands for: a range stays one, and a value is worked out once."""
        evaluator = self._evaluator
        if (isinstance(node, Call) and node.name == "LAMBDA") or self._find(node, scope):
            return node, scope
        return Value(evaluator.rows(evaluator.text(node, scope, Mode.ARRAY))), scope

    def _built_in(self, name: str, arguments: tuple[Node, ...], scope: Scope, mode: Mode) -> str:
        evaluator, trace = self._evaluator, self._evaluator.trace
        trace.built_in = True
        trace.volatile |= name in rules.VOLATILE
        first_read = len(trace.reads)
        texts = [
            self._argument(name, index, each, scope, rules.argument_mode(name, index, mode))
            for index, argument in enumerate(arguments)
            for each in evaluator.references.across_sheets(argument)
        ]
        if name in rules.SUBTOTALS:
            self._check_subtotal(trace.reads[first_read:])
        if name in rules.ALIKE_RANGES:
            ranges = (a for n, a in enumerate(arguments) if not rules.takes_value(name, n))
            found = [self._find(each, scope) for each in ranges]
            if len({area.shape for area in found if isinstance(area, Area)}) > 1:
                return "#VALUE!"
        if name in ("SUMIF", "AVERAGEIF") and len(arguments) == 3:
            # They read as many cells as they test, whatever the size of their third argument.
            tested, summed = (self._find(each, scope) for each in arguments[::2])
            if (
                isinstance(tested, Area)
                and isinstance(summed, Area)
                and tested.shape != summed.shape
            ):
                resized = summed.resized(*tested.shape).overlap(Area(summed.sheet))
                texts[2] = evaluator.cells(resized, scope, Mode.ARRAY)
        if name in rules.BRANCHES:
            return Many.if_any(texts, f"{name}({','.join(texts)})")
        if any(isinstance(text, Many) for text in texts):
            return self._with_arrays(name, texts)
        call = call_text(name, texts)
        return Many(call) if rules.may_give_array(name) else call

    def _argument(self, name: str, index: int, node: Node, scope: Scope, mode: Mode) -> str:
        evaluator, trace = self._evaluator, self._evaluator.trace
        if name in rules.COUNTS_BLANKS and index % 2 == 0 and (area := self._find(node, scope)):
            return evaluator.cells(area, scope, mode, whole=True)
        before = trace.blanks_may_count
        text = evaluator.text(node, scope, mode)
        if isinstance(text, Cells) and name in rules.PASSES_OVER_BLANKS:
            trace.blanks_may_count = before or bool(rules.takes_value(name, index))
        elif name != "INDEX":
            within_limit(text)
        if name in rules.JOINS_TEXT or (name in rules.TAKES_TEXT_FIRST and not index):
            return evaluator.as_text(text)
        return text

    def _with_arrays(self, name: str, texts: list[str]) -> str:
        """A call some of whose arguments may be arrays: where one value is due, it is repeated."""
        evaluator = self._evaluator
        given: list[str | Rows] = list(texts)
        repeated = False
        for index, text in enumerate(texts):
            takes_value = rules.takes_value(name, index) is not False
            if isinstance(text, Many) and (takes_value or (repeated and name == "CHOOSE")):
                rows = evaluator.rows(text)
                single = len(rows) == len(rows[0]) == 1
                given[index] = texts[index] = evaluator.held(rows)
                if not single:
                    given[index], repeated = rows, True
        if not repeated:
            call = call_text(name, texts)
            return Many(call) if rules.may_give_array(name) else call
        if rules.takes_value(name, 0) is None:
            raise UncalculableError(f"gives an array to {name}, which only Excel calculates")
        for index, each in enumerate(given):
            if isinstance(each, Many) and not isinstance(each, Cells):  # so it is worked out once
                given[index] = evaluator.held(evaluator.rows(each))
        evaluator.wait()
        return evaluator.held(cell_by_cell(evaluator.engine, name, given))

    def _measure(self, function: str, area: Area | CellError, mode: Mode) -> str:
        if isinstance(area, CellError):
            return area.code
        if function in ("ROWS", "COLUMNS"):
            return str(area.shape[function == "COLUMNS"])
        if function == "COLUMN":
            rows: Rows = [[float(column) for column in area.columns]]
        else:
            last = (
                self._evaluator.cut_short(area).last_row if mode is Mode.ARRAY else area.first_row
            )
            rows = [[float(row)] for row in range(area.first_row, last + 1)]
        return self._evaluator.held(rows if mode is Mode.ARRAY else [rows[0][:1]])

    def _open(self, node: Node, scope: Scope) -> bool:
        area = self._find(node, scope)
        return isinstance(area, Area) and area.last_row == MAX_ROWS

    def _check_subtotal(self, areas: list[Area]) -> None:
        for area in areas:
            sheet = self._evaluator.workbook.sheet(area.sheet)
            hidden = any(area.first_row <= row <= area.last_row for row in sheet.hidden_rows)
            texts = {sheet.formulas[position].text.upper() for position in sheet.formulas_in(area)}
            if hidden or any(name in text for text in texts for name in rules.SUBTOTALS):
                raise UncalculableError("is a subtotal over hidden rows or other subtotals")
