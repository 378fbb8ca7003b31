"""Run regressions on a table, and the regressions, series and sums of a study file."""
