"""The page that the Help button opens: every function and button of this installation."""

from collections.abc import Iterable, Sequence
from html import escape

from pywindsheet import __version__
from pywindsheet.functions.catalogue import Function, catalogue
from xlwings_addin.vba import argument_help

_STYLE = """body { font: 16px/1.5 system-ui, sans-serif; max-width: 52em; margin: 2em auto; }
h3 { font-family: ui-monospace, monospace; margin: 2em 0 0; }
td { padding: .2em 1em .2em 0; vertical-align: top; } td:first-child { font-weight: 600; }"""


def help_page(buttons: Iterable[tuple[str, str]]) -> str:
    """`buttons` are each one's label and what it does."""
    return "\n".join(
        [
            '<!doctype html><meta charset="utf-8"><title>pywindsheet</title>',
            f"<style>{_STYLE}</style>",
            f"<h1>pywindsheet {__version__}</h1>",
            "<p>Start with <b>New workbook</b>, then <b>Import</b> your own files. If a cell shows"
            " an error, select it and choose <b>Explain this error</b>. If nothing works, run"
            " <code>pywindsheet doctor</code> in a terminal.</p>",
            "<h2>Buttons</h2>",
            _table(buttons),
            "<h2>Functions</h2>",
            "<p>They calculate in Excel for Windows. On a Mac, use <b>Export values copy</b>.</p>",
            *map(_section, catalogue().values()),
        ]
    )


def _section(function: Function) -> str:
    names = ", ".join(f"[{a.name}]" if a.optional else a.name for a in function.arguments)
    arguments = _table((argument.name, argument_help(argument)) for argument in function.arguments)
    return (
        f"<h3>{function.name}({names})</h3><p>{escape(function.summary)}</p>{arguments}"
        f"<p>Example: <code>{escape(function.example)}</code></p>"
    )


def _table(rows: Iterable[Sequence[str]]) -> str:
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"
