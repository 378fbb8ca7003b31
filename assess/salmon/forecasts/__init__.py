"""Forecasts of the next run from a table of returns, and their ensemble."""
