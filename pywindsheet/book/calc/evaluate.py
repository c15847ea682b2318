"""Evaluating one formula: it is rewritten in the engine's terms, and what it reads is noted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from pywindsheet.book.base import MAX_ROWS, Area
from pywindsheet.book.calc.add_in import AddIn, Given
from pywindsheet.book.calc.calls import Calls
from pywindsheet.book.calc.corrections import add_corrections, literal
from pywindsheet.book.calc.engine import Cells, Engine, Many, Rows, within_limit
from pywindsheet.book.calc.look_up import add_look_up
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
    Reference,
    UncalculableError,
    Value,
)
from pywindsheet.book.workbook import Workbook
from pywindsheet.errors import InputError, Problem
from pywindsheet.functions.catalogue import Function
from pywindsheet.tables.grid import Cell, CellError

_MOST_NODES = 100_000


@dataclass(slots=True)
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
    feet: set[int] = field(default_factory=set)
    """The rows at which it cut short the ranges that run to the foot of a sheet."""
    blanks_may_count: bool = False
    nodes: int = 0


class Evaluator:
    """`wait` is given the areas about to be read, and raises if they are not yet calculated."""

    def __init__(self, workbook: Workbook, wait: Callable[[list[Area]], None]) -> None:
        self.workbook = workbook
        self.trace = Trace()
        self.references = References(workbook, self._value, self._settle)
        self.add_in = AddIn(workbook)
        self.engine = Engine(workbook.date1904)
        self._wait = wait
        self._calls = Calls(self)
        self._deferred: list[Callable[..., Rows]] = []
        self._foot = 0
        self.engine.register("PWS.CALL", lambda n, *rest: self._deferred[int(n[0][0])](*rest))
        add_corrections(self.engine)
        add_look_up(self.engine, self.add_in.grid)

    def evaluate(self, node: Node, scope: Scope, mode: Mode) -> Rows:
        """A formula's result. `trace` then tells of it.

        Whole columns are cut short below their last value, all at one row. If one more blank row
        would change the result, they are taken whole.
        """
        rows = self._attempt(node, scope, mode, 0)
        if len(self.trace.feet) > 1:
            rows = self._attempt(node, scope, mode, self._foot)
        doubt = self.trace.blanks_may_count and not self.trace.volatile and self._foot < MAX_ROWS
        if doubt and rows != self._attempt(node, scope, mode, self._foot + 1):
            rows = self._attempt(node, scope, mode, MAX_ROWS)
        match node, rows:
            # Excel gives 0 where a formula's last sum leaves only rounding error.
            case Arithmetic((*_, _, "+" | "-", last)), [[float(rest)]] if 0 < abs(rest) < 1e-3:
                term = None if isinstance(last, str) else self._value(last, scope)
                if isinstance(term, float) and abs(rest) < abs(term) * 2**-50:
                    return [[0.0]]
        return rows

    def rows(self, text: str) -> Rows:
        """The value of a part of the formula, now."""
        self.wait()
        return self.engine.evaluate(within_limit(text))[0]

    def wait(self) -> None:
        self._wait(self.trace.reads)

    def held(self, rows: Rows) -> str:
        """An expression for a value that is already known."""
        if len(rows) == len(rows[0]) == 1:
            return literal(rows[0][0])
        return self._defer(lambda: rows, [])

    def text(self, node: Node, scope: Scope, mode: Mode) -> str:
        """A part of the formula as an expression for the engine."""
        self.trace.nodes += 1
        if self.trace.nodes > _MOST_NODES:
            raise UncalculableError("is too long once its names are written out")
        match node:
            case Reference():
                pass
            case Constant(text):
                return Many(text) if text.startswith("{") else text
            case Arithmetic(parts):
                texts = [p if isinstance(p, str) else self._operand(p, scope, mode) for p in parts]
                return Many.if_any(texts, f"({''.join(texts)})")
            case Call(name, arguments) if name in self.add_in.functions:
                return self._defer(*self._our_call(self.add_in.functions[name], arguments, scope))
            case Call():
                return self._calls.text(node, scope, mode)
            case Operation("&", operands):
                texts = [self._operand(each, scope, mode) for each in operands]
                return Many.if_any(texts, f"({'&'.join(map(self.as_text, texts))})")
            case Operation(sign, operands) if sign in COMPARISONS:
                texts = [self._operand(each, scope, mode) for each in operands]
                return Many.if_any(texts, f"({sign.join(_rounded_alike(texts))})")
            case Value(rows):
                return self.held(rows)
            case Name() if defined := self.references.definition(node, scope):
                # A name that holds a formula is always calculated as an array.
                formula = isinstance(defined[0], Call | Arithmetic | Operation)
                return self.text(*defined, Mode.ARRAY if formula else mode)
        target = self.references.find(node, scope)
        if target is None and isinstance(node, Name):
            self.trace.problems.append(
                Problem(f"No range is named {node.name}.", "Correct it, or put text in quotes.")
            )
            return "#NAME?"
        return self.cells(target, scope, mode)

    def cells(self, area: Target, scope: Scope, mode: Mode, whole: bool = False) -> str:
        """An expression for an area."""
        if area is None:
            raise UncalculableError("builds a reference in a way that only Excel calculates")
        if isinstance(area, Area) and mode is Mode.VALUE and area.shape != (1, 1):
            self.trace.intersected = True
            area = _intersection(area, scope)
        if isinstance(area, CellError):
            return area.code
        self.trace.reads.append(area)
        alias = self.engine.mirror(self.workbook.sheet(area.sheet), area)
        if area.shape == (1, 1):
            return f"{alias}!{area.a1}"
        area = area if whole else self.cut_short(area)
        text = Cells(f"{alias}!{area.a1}")
        text.area = area
        return text

    def cut_short(self, area: Area) -> Area:
        """An area that runs to the foot of its sheet, ended two rows below its last value."""
        if area.last_row < MAX_ROWS:
            return area
        needed = self.workbook.sheet(area.sheet).used(area).last_row + 2
        self._foot = min(max(self._foot, needed), MAX_ROWS)
        self.trace.feet.add(self._foot)
        self.trace.blanks_may_count = True
        return area.resized(self._foot - area.first_row + 1, area.shape[1])

    @staticmethod
    def as_text(text: str) -> str:
        return text if text[:1] in ('"', "") else Many.if_any([text], f"PWS.TEXT({text})")

    def _attempt(self, node: Node, scope: Scope, mode: Mode, foot: int) -> Rows:
        self.trace, self._foot = Trace(), foot
        self._deferred.clear()
        try:
            if isinstance(node, Call) and (function := self.add_in.functions.get(node.name)):
                call, texts = self._our_call(function, node.arguments, scope)
                self.wait()
                return call(*map(self.rows, texts))  # so a long result is not copied to the engine
            return self.rows(self.text(node, scope, mode))
        except RecursionError:
            raise UncalculableError("is nested too deeply") from None
        except InputError as error:
            if error.code != "#NUM!":  # the workbook is damaged, and not just this formula too big
                raise
            raise UncalculableError("works on too many cells") from error

    def _operand(self, node: Node, scope: Scope, mode: Mode) -> str:
        return within_limit(self.text(node, scope, mode if mode is Mode.ARRAY else Mode.VALUE))

    def _value(self, node: Node, scope: Scope) -> Cell:
        if isinstance(node, Constant) and node.text.isdecimal():
            return float(node.text)
        match self.rows(self.text(node, scope, Mode.ARRAY) or "0"):
            case [[value]]:
                return 0.0 if value is None else value
        return None

    def _settle(self, anchor: Area) -> None:
        self.trace.spill_reference = True
        self.trace.reads.append(anchor)
        self._wait([anchor])

    def _defer(self, function: Callable[..., Rows], texts: Iterable[str]) -> str:
        self._deferred.append(function)
        return Many(f"PWS.CALL({','.join([str(len(self._deferred) - 1), *texts])})")

    def _our_call(
        self, function: Function, arguments: tuple[Node, ...], scope: Scope
    ) -> tuple[Callable[..., Rows], list[str]]:
        """A call that awaits the values of some expressions. Ranges go round the engine."""
        self.trace.ours = True
        given: list[Given] = []
        texts: dict[int, str] = {}
        for index, argument in enumerate(arguments):
            target = self.references.find(argument, scope)
            given.append(target if isinstance(target, Area) else None)
            if isinstance(target, Area):
                self.trace.reads.append(target)
            elif argument is not SKIPPED:
                texts[index] = within_limit(self.text(argument, scope, Mode.ARRAY))
                self.trace.intersected |= isinstance(argument, Arithmetic) and (
                    isinstance(texts[index], Many)
                )

        def call(*values: Rows) -> Rows:
            for index, value in zip(texts, values, strict=True):
                given[index] = value
            rows, problems = self.add_in.call(function, given)
            self.trace.problems += problems
            return rows

        return call, list(texts.values())


def _rounded_alike(sides: list[str]) -> list[str]:
    """Both sides of a comparison at 15 digits; but neither where one is a range, for speed."""
    if any(side[0] == '"' or isinstance(side, Cells) for side in sides):
        return sides
    typed = [len(side) < 15 and side.replace(".", "").isdecimal() for side in sides]
    return [s if plain else f"PWS.ROUNDED({s})" for s, plain in zip(sides, typed, strict=True)]


def _intersection(area: Area, scope: Scope) -> Area | CellError:
    height, width = area.shape
    row = area.first_row if height == 1 else scope.row
    column = area.first_column if width == 1 else scope.column
    inside = area.holds(row, column)
    return Area(area.sheet, row, column, row, column) if inside else CellError("#VALUE!")
