"""Evaluating one formula: it is rewritten in the engine's terms, and what it reads is noted."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from pywindsheet.book.base import MAX_ROWS, Area
from pywindsheet.book.calc import rules
from pywindsheet.book.calc.add_in import AddIn, Given
from pywindsheet.book.calc.engine import Engine, Rows
from pywindsheet.book.calc.references import References, Scope, Target
from pywindsheet.book.calc.rules import Mode
from pywindsheet.book.calc.syntax import (
    COMPARISONS,
    SKIPPED,
    Arithmetic,
    Call,
    Constant,
    Name,
    Node,
    Operation,
    UncalculableError,
)
from pywindsheet.book.workbook import Workbook
from pywindsheet.errors import Problem
from pywindsheet.functions.catalogue import Function
from pywindsheet.tables.grid import Cell, CellError, column_letters

_LAST_ROW = "\0"
"""Stands for the end of whole columns, which is known once all of a formula's sheets are."""
_MOST_NODES = 100_000
_GIVES_AREA = ("OFFSET", "INDIRECT", "ANCHORARRAY")
_MEASURES_AREA = ("ROW", "COLUMN", "ROWS", "COLUMNS")


@dataclass
class Trace:
    """What was seen while one formula was evaluated."""

    reads: list[Area] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    volatile: bool = False
    ours: bool = False
    """It calls one of our functions."""
    spill_reference: bool = False
    built_in: bool = False
    intersected: bool = False
    """It took one cell of a range, and so would differ if it were stored as an array."""
    nodes: int = 0


class Evaluator:
    """`wait` is given the areas about to be read, and raises if they are not yet calculated."""

    def __init__(self, workbook: Workbook, wait: Callable[[list[Area]], None]) -> None:
        self._workbook = workbook
        self._wait = wait
        self._references = References(workbook, self._value, self._settle)
        self._calls: list[tuple[Function, list[Given | Node]]] = []
        self._last_row = 0
        self.trace = Trace()
        self.add_in = AddIn(workbook)
        self.engine = Engine(workbook.date1904)
        self.engine.register("PWS.CALL", self._call_back)
        rules.add_corrections(self.engine)

    def evaluate(self, node: Node, scope: Scope, mode: Mode) -> Rows:
        """A formula's result. `trace` then tells of it."""
        self.trace, self._last_row = Trace(), 0
        self._calls.clear()
        try:
            rows = self._rows(node, scope, mode)
        except RecursionError:
            raise UncalculableError("is nested too deeply") from None
        if isinstance(node, Arithmetic) and node.parts[-2] in ("+", "-") and len(node.parts) > 2:
            return self._cancelled(rows, node.parts[-1], scope, mode)
        return rows

    def _cancelled(self, rows: Rows, last: Node | str, scope: Scope, mode: Mode) -> Rows:
        """Excel gives 0 where a formula's last sum leaves only rounding error."""
        match rows:
            case [[float(rest)]] if 0 < abs(rest) < 1e-3 and not isinstance(last, str):
                term = self._rows(last, scope, mode)[0][0]
                if isinstance(term, float) and abs(rest) < abs(term) * 2**-50:
                    return [[0.0]]
        return rows

    def _rows(self, node: Node, scope: Scope, mode: Mode) -> Rows:
        text = self._text(node, scope, mode)
        self._wait(self.trace.reads)
        if isinstance(node, Call) and node.name in self.add_in.functions:
            _function, given = self._calls[-1]
            if not any(isinstance(each, Node) for each in given):
                return self._call_back([[len(self._calls) - 1]])  # its result need not be copied
        return self.engine.evaluate(text.replace(_LAST_ROW, str(self._last_row)))

    def _value(self, node: Node, scope: Scope) -> Cell:
        if isinstance(node, Constant) and node.text.isdecimal():
            return float(node.text)
        if scope.variables and _mentions(node, scope.variables):
            return None
        match self._rows(node, scope, Mode.ARRAY):
            case [[value]]:
                return 0.0 if value is None else value
        return None

    def _settle(self, anchor: Area) -> None:
        self.trace.spill_reference = True
        self.trace.reads.append(anchor)
        self._wait([anchor])

    def _text(self, node: Node, scope: Scope, mode: Mode) -> str:
        self.trace.nodes += 1
        if self.trace.nodes > _MOST_NODES:
            raise UncalculableError("is too long once its names are written out")
        single = Mode.ARRAY if mode is Mode.ARRAY else Mode.VALUE
        match node:
            case Constant(text):
                return text.replace(_LAST_ROW, "")
            case Arithmetic(parts):
                texts = (p if isinstance(p, str) else self._text(p, scope, single) for p in parts)
                return f"({''.join(texts)})"
            case Operation("&", operands):
                return f"({'&'.join(_as_text(self._text(o, scope, single)) for o in operands)})"
            case Operation(sign, operands) if sign in COMPARISONS:
                return _comparison(sign, *(self._text(each, scope, single) for each in operands))
            case Call():
                return self._call(node, scope, mode)
            case Name(_, name) if name.lower() in scope.variables:
                return name
            case Name() if defined := self._references.definition(node, scope):
                # A name that holds a formula is always calculated as an array.
                formula = isinstance(defined[0], Call | Arithmetic | Operation)
                return self._text(*defined, Mode.ARRAY if formula else mode)
        target = self._references.find(node, scope)
        if target is None and isinstance(node, Name):
            self.trace.problems.append(
                Problem(f"No range is named {node.name}.", "Correct it, or put text in quotes.")
            )
            return "#NAME?"
        return self._area(target, scope, mode)

    def _area(self, area: Target, scope: Scope, mode: Mode, whole: bool = False) -> str:
        if area is None:
            raise UncalculableError("builds a reference in a way that only Excel calculates")
        if isinstance(area, Area) and mode is Mode.VALUE and area.shape != (1, 1):
            self.trace.intersected = True
            area = _intersection(area, scope)
        if isinstance(area, CellError):
            return area.code
        self.trace.reads.append(area)
        sheet = self._workbook.sheet(area.sheet)
        alias = self.engine.mirror(sheet, area)
        if whole or area.first_row > 1 or area.last_row < MAX_ROWS:
            return f"{alias}!{area.a1}"
        self._last_row = min(max(self._last_row, sheet.used(area).last_row + 2), MAX_ROWS)
        first, last = column_letters(area.first_column), column_letters(area.last_column)
        return f"{alias}!{first}1:{last}{_LAST_ROW}"

    def _call(self, node: Call, scope: Scope, mode: Mode) -> str:
        name, arguments = node.name, node.arguments
        if function := self.add_in.functions.get(name):
            return self._our_call(function, arguments, scope)
        if name in _GIVES_AREA or (name == "INDEX" and arguments and self._open(node, scope)):
            target = self._references.find(node, scope)
            if target is not None or name != "INDEX":
                return self._area(target, scope, Mode.ARRAY if name == "ANCHORARRAY" else mode)
        if name == "SINGLE" and len(arguments) == 1:
            if target := self._references.find(arguments[0], scope):
                return self._area(target, scope, Mode.VALUE)
            return f"INDEX({self._text(arguments[0], scope, Mode.ARRAY)},1,1)"
        if name in _MEASURES_AREA and len(arguments) <= 1:
            here = Area(scope.sheet, scope.row, scope.column, scope.row, scope.column)
            if target := self._references.find(arguments[0], scope) if arguments else here:
                return _measure(name, target, mode)
        if name.lower() in scope.variables:
            return f"{name}({','.join(self._text(a, scope, Mode.ARRAY) for a in arguments)})"
        if defined := self._references.definition(Name("", name), scope):
            body = defined[0]
            if isinstance(body, Call) and body.name == "LAMBDA":
                inner = self._text(body, defined[1], Mode.ARRAY)
                given = ",".join(self._text(a, scope, Mode.ARRAY) for a in arguments)
                return f"LET(pws_lambda,{inner},pws_lambda({given}))"
        if node.prefix or name in rules.LEFT_TO_EXCEL or not self.engine.knows(name):
            near = get_close_matches(name, self.add_in.functions, n=1, cutoff=0.8)
            hint = f" (did you mean {near[0]}?)" if near else ""
            raise UncalculableError(f"uses {name}, which cannot be calculated here{hint}")
        return self._built_in(name, arguments, scope, mode)

    def _built_in(self, name: str, arguments: tuple[Node, ...], scope: Scope, mode: Mode) -> str:
        trace = self.trace
        trace.built_in = True
        trace.volatile |= name in rules.VOLATILE
        if name in ("LET", "LAMBDA"):
            bound = arguments[: -1 : 2 if name == "LET" else 1]
            names = {each.name.lower() for each in bound if isinstance(each, Name)}
            scope = replace(scope, variables=scope.variables | names)
        if name == "SUMIF" or name == "AVERAGEIF":
            arguments = self._sum_range_resized(arguments, scope)
        texts, first_read = [], len(trace.reads)
        for index, argument in enumerate(arguments):
            each_mode = rules.argument_mode(name, index, mode)
            if name in rules.COUNTS_BLANKS and index % 2 == 0 and self._open(argument, scope):
                texts.append(
                    self._area(self._references.find(argument, scope), scope, each_mode, True)
                )
                continue
            text = ",".join(
                self._text(each, scope, each_mode)
                for each in self._references.across_sheets(argument)
            )
            textual = name in rules.JOINS_TEXT or (name in rules.TAKES_TEXT_FIRST and not index)
            texts.append(_as_text(text) if textual and text else text)
        if name in rules.SUBTOTALS:
            self._check_subtotal(trace.reads[first_read:])
        return f"{name}({','.join(texts)})"

    def _sum_range_resized(self, arguments: tuple[Node, ...], scope: Scope) -> tuple[Node, ...]:
        """SUMIF reads as many cells as it tests, whatever the size of its third argument."""
        if len(arguments) != 3:
            return arguments
        tested, summed = (self._references.find(each, scope) for each in arguments[::2])
        if not (isinstance(tested, Area) and isinstance(summed, Area)):
            return arguments
        sizes = (Constant(str(size)) for size in (0, 0, *tested.shape))
        return (*arguments[:2], Call("OFFSET", (arguments[2], *sizes)))

    def _open(self, node: Node, scope: Scope) -> bool:
        """Whether a range, or the first argument of INDEX, runs to the foot of its sheet."""
        if isinstance(node, Call) and node.name == "INDEX" and node.arguments:
            node = node.arguments[0]
        area = self._references.find(node, scope)
        return isinstance(area, Area) and area.last_row == MAX_ROWS

    def _check_subtotal(self, areas: list[Area]) -> None:
        for area in areas:
            sheet = self._workbook.sheet(area.sheet)
            hidden = any(area.first_row <= row <= area.last_row for row in sheet.hidden_rows)
            texts = {sheet.formulas[position].text.upper() for position in sheet.formulas_in(area)}
            if hidden or any(name in text for text in texts for name in rules.SUBTOTALS):
                raise UncalculableError("is a subtotal over hidden rows or other subtotals")

    def _our_call(self, function: Function, arguments: tuple[Node, ...], scope: Scope) -> str:
        """Ranges go round the engine, and so keep their place. Other arguments pass through it."""
        self.trace.ours = True
        given: list[Given | Node] = []
        texts = []
        for argument in arguments:
            target = self._references.find(argument, scope)
            if argument is SKIPPED:
                given.append(None)
            elif isinstance(target, Area):
                self.trace.reads.append(target)
                given.append(target)
            else:
                if not isinstance(argument, Constant):  # noted, as Excel would need an array here
                    self._text(argument, scope, Mode.RANGE)
                texts.append(self._text(argument, scope, Mode.ARRAY))
                given.append(argument)
        self._calls.append((function, given))
        return f"PWS.CALL({','.join([str(len(self._calls) - 1), *texts])})"

    def _call_back(self, number: Rows, *values: Rows) -> Rows:
        function, given = self._calls[int(number[0][0])]  # type: ignore[arg-type]
        calculated = iter(values)
        arguments = [next(calculated) if isinstance(each, Node) else each for each in given]
        rows, problems = self.add_in.call(function, arguments)
        self.trace.problems += problems
        return rows


def _as_text(text: str) -> str:
    return text if text.startswith('"') else f"PWS.TEXT({text})"


def _comparison(sign: str, left: str, right: str) -> str:
    """Numbers are rounded on both sides or on neither: not where a side is a range, for speed."""
    if any(side[0] == '"' or (side.startswith("Sheet_") and ":" in side) for side in (left, right)):
        return f"({left}{sign}{right})"
    left, right = (s if s.isdecimal() else f"PWS.ROUNDED({s})" for s in (left, right))
    return f"({left}{sign}{right})"


def _intersection(area: Area, scope: Scope) -> Area | CellError:
    height, width = area.shape
    row = area.first_row if height == 1 else scope.row
    column = area.first_column if width == 1 else scope.column
    inside = area.holds(row, column)
    return Area(area.sheet, row, column, row, column) if inside else CellError("#VALUE!")


def _measure(function: str, area: Area | CellError, mode: Mode) -> str:
    if isinstance(area, CellError):
        return area.code
    by_row = function.startswith("ROW")
    count, first = (area.shape[0], area.first_row) if by_row else (area.shape[1], area.first_column)
    if function.endswith("S"):
        return str(count)
    if count == 1 or mode is not Mode.ARRAY:
        return str(first)
    if count == MAX_ROWS:
        return f"SEQUENCE(MAX({_LAST_ROW},1))"
    return f"SEQUENCE({count},1,{first})" if by_row else f"SEQUENCE(1,{count},{first})"


def _mentions(node: Node | str, variables: frozenset[str]) -> bool:
    match node:
        case Name(_, name):
            return name.lower() in variables
        case Call(_, parts) | Arithmetic(parts) | Operation(_, parts):
            return any(_mentions(part, variables) for part in parts)
    return False
