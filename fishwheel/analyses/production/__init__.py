"""The fit, checks and forecast of a stock with no ages."""
