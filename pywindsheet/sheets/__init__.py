"""The templates, the kit that draws them, and access to their tables in a workbook."""
