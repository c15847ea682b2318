"""Gathering the commands into one program."""

import inspect
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from typing import Annotated, Any

import typer

from pywindsheet import __version__
from pywindsheet.actions.outcome import Outcome
from pywindsheet.discovery import submodules

PROGRAM = "pywindsheet"

_JSON = inspect.Parameter(
    "as_json",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[bool, typer.Option("--json", help="Print one JSON object.")],
)


def build_app() -> typer.Typer:
    app = _group(_program.__doc__)
    app.callback()(_program)
    for module in submodules(f"{__package__}.commands"):
        name = module.__name__.rpartition(".")[2]
        if not hasattr(module, "COMMANDS"):
            _add(app, name, module.command)
            continue
        group = _group(module.__doc__)
        for subname, command in module.COMMANDS.items():
            _add(group, subname, command)
        app.add_typer(group, name=name)
    return app


def _add(group: typer.Typer, name: str, command: Callable[..., Outcome]) -> None:
    # Left to itself, the list of commands would cut a summary short.
    summary = (inspect.getdoc(command) or "").partition("\n")[0]
    group.command(name, short_help=summary)(_with_json(command))


def _group(help: str | None) -> typer.Typer:
    # Plain help starts faster than rich's, and takes no bracket for markup.
    return typer.Typer(
        help=help,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"{PROGRAM} {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Wind-farm energy, wakes and layouts in Excel workbooks, with or without Excel.

    Exits with 0 on success, 1 when a formula, check or case failed, and 2 for bad input.
    """


def _with_json(command: Callable[..., Outcome]) -> Callable[..., Outcome]:
    """The command with a `--json` flag, and with stdout kept for its outcome alone."""

    @wraps(command)
    def run(as_json: bool, **arguments: Any) -> Outcome:
        with redirect_stdout(sys.stderr):
            return command(**arguments)

    signature = inspect.signature(command, eval_str=True)
    parameters = [*signature.parameters.values(), _JSON]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
