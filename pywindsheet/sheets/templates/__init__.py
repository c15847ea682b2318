"""One module or subpackage for each template. It is named after it, and holds `TEMPLATE`."""
