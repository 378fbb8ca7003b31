"""Forecasts and hindcasts from a table of returns by river, year and age."""
