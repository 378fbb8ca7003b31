"""A result as text, JSON, CSV, a workbook and a page."""
