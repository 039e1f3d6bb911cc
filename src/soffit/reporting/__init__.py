"""Presents results on the terminal and as JSON, workbook, PDF and HTML. This package does no engineering."""
