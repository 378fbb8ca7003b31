"""How a Stock Synthesis model was set up, as far as its report shows."""

import numpy as np
import pandas as pd

from surveys.assessments.synthesis_report import Report, number

EMPIRICAL = r"Empirical_wt\S*\s+(\d)"  # 1 if weights at age were read from a file


def spawning_time(report: Report) -> float:
    """NaN for the older versions, which do not print it."""
    time = report.setting("DEFINITIONS", r"(?i)spawn_?timing[^:\n]*:[ \t]*(\S+)")
    month = report.setting("DEFINITIONS", r"Spawn_month:[ \t]*(\S+)")
    return next((each for each in (time, (month - 1) / 12) if 0 <= each <= 1), np.nan)


def mean_f_ages(report: Report, youngest: int, oldest: int) -> tuple[int, int] | None:
    first, last = (
        report.setting("DERIVED_QUANTITIES", pattern)
        for pattern in (r"_for_ages_(\d+)_\d+", r"_for_ages_\d+_(\d+)")
    )
    return (int(first), int(last)) if youngest <= first <= last <= oldest else None


def in_eggs(report: Report, per_weight: pd.DataFrame) -> bool:
    """Fecundity that was read by age has no formula, and is judged by its size beside weight."""
    if not 0.3 < per_weight.iloc[-1].replace(np.inf, np.nan).max() < 3:
        return True
    if report.setting("DEFINITIONS", EMPIRICAL) == 1 or not report.has("BIOLOGY"):
        return False
    rows = report.table("BIOLOGY")
    fecundity = [float(np.nan_to_num(number(row[-1]))) for row in rows.rows]
    if "wt_f" not in rows.headings or not any(fecundity):
        return False
    return not np.allclose(rows.numbers("wt_f"), fecundity, rtol=1e-3)
