"""Install, remove or build the Excel add-in."""

from pywindsheet.actions.outcome import Outcome
from pywindsheet.cli.options import Output, check_output


def install() -> Outcome:
    """Put the add-in in Excel's start-up folder, tied to this Python. Repeat after an upgrade."""
    from xlwings_addin import install

    return install.install()


def remove() -> Outcome:
    """Take the add-in out of Excel's start-up folder."""
    from xlwings_addin import install

    return install.remove()


def build(output: Output) -> Outcome:
    """Write the add-in to a file, tied to this Python, without installing it."""
    check_output(output, suffix=".xlam")

    from xlwings_addin import install

    return install.build(output)


COMMANDS = {"install": install, "remove": remove, "build": build}
