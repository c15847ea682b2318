"""Cells or files to typed inputs: headers, units, dates, limits and located errors."""
