"""The reports of a stock with no ages."""
