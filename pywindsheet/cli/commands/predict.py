"""`pywindsheet predict`."""

from pathlib import Path
from typing import Annotated

import typer

from pywindsheet.actions.outcome import Outcome
from pywindsheet.cli.options import BookArgument, Output, check_output


def command(
    book: BookArgument,
    output: Output,
    scada: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Records, for a power model.")
    ] = None,
    runs: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Inputs, for a metamodel.")
    ] = None,
    turbine: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The turbine, where the records do not name it."),
    ] = None,
    model: Annotated[
        str,
        typer.Option(metavar="NAME", help="For records: the model's name on the Models sheet."),
    ] = "PowerModel",
) -> Outcome:
    """Predict for each row of a file with a workbook's trained model, and write a CSV file."""
    from pywindsheet.actions.predict import predict_runs, predict_scada
    from pywindsheet.book.xlsx import XlsxBook
    from pywindsheet.errors import InputError

    paths = [*(scada or ()), *(runs or ())]
    if len(paths) != 1:
        raise InputError(f"{len(paths)} files were given.", "Give one, with --scada or --runs.")
    check_output(output, [book, *paths], ".csv")
    opened = XlsxBook.open(book)
    if scada:
        return predict_scada(opened, paths[0], output, turbine, model)
    return predict_runs(opened, paths[0], output)
