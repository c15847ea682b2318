"""The worksheet functions, each declared once in the catalogue."""
