"""One module for each command, named after it.

A module holds `command`, a typer function that returns an Outcome, or for a group `COMMANDS`, such
functions by name. All are imported for `--help`, so they import their actions on first use.
"""
