"""Run regressions and salmon forecasts."""
