"""Calculating the formulas of an .xlsx file, ours among them, with no Excel."""
