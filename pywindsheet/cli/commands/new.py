"""`pywindsheet new`."""

from typing import Annotated

import typer

from pywindsheet.actions.outcome import Outcome
from pywindsheet.cli.options import Output, check_output, save


def command(
    template: Annotated[
        str, typer.Argument(metavar="TEMPLATE", help="farm, seasonal, wind, power or metamodel.")
    ],
    output: Output,
) -> Outcome:
    """Write a new workbook from a template."""
    from pywindsheet.actions.new import new_book

    check_output(output)
    name = template.lower()
    return save(new_book(name), output, Outcome("", {"template": name}))
