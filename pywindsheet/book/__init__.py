"""The Book interface, and its form as an .xlsx file."""
