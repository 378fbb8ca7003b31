"""Run regressions: least squares, its intervals and its out-of-sample errors."""
