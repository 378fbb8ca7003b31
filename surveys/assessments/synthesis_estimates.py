"""The parameters of a Stock Synthesis report and their standard deviations."""

import re

import numpy as np
import pandas as pd

from surveys.assessments.assessment import SourceCurve, positive
from surveys.assessments.synthesis_report import Report, Rows, number
from surveys.findings import Finding

_RICKER, _BEVERTON_HOLT, _NO_CURVE, _FLAT_TOPPED = 2, 3, 4, 6
_CURVE_KIND = r"(?:Function:\s*|\n(?=\d+\s+#\s*SR_Func))(\d+)"
_STEEP = 0.1  # a final gradient; a converged run has about 0.0001
_OTHER_CURVES = {5: "hockey-stick", 7: "survivorship", 8: "Shepherd", 9: "Ricker-power"}


class Estimates:
    """PARAMETERS and DERIVED_QUANTITIES, by their labels."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._parameters = _labelled(report.table("PARAMETERS"), "parm_stdev")
        self._derived = _labelled(report.table("DERIVED_QUANTITIES"), "stddev")

    def parameter(self, start: str) -> pd.DataFrame:
        """The value and sd of each parameter whose label begins so."""
        return self._parameters[self._parameters.index.str.startswith(start)]

    def value(self, start: str) -> float:
        return float(next(iter(self.parameter(start)["value"]), np.nan))

    def cv(self, start: str) -> float:
        """Of the first such parameter; 0 if it was fixed."""
        first = self.parameter(start).head(1)
        return float(positive(first["sd"] / first["value"]).sum())

    def yearly_cv(self, quantity: str) -> pd.Series:
        rows = self._yearly(quantity)
        return positive(rows["sd"] / rows["value"])

    def female_share(self, counted: float) -> float:
        """A model of one sex counts either all its mature fish, or the share called female."""
        share = self.value("FracFemale")
        return share if 0 < share < 1 and abs(counted / share - 1) < 0.01 else 1.0

    def unconverged(self) -> list[str]:
        """A warning, if the run stopped far from its optimum."""
        printed = re.search(r"Convergence_Level:\s+(\S+)", self._report.text[:5000])
        if not printed or abs(number(printed[1])) <= _STEEP:
            return []
        why = (
            f"The source's final gradient is {printed[1][:20]}, so its fit may not have converged."
        )
        return [Finding(why, "Check that this is the accepted run.")]

    def curve(self, recruits: pd.Series, age: int) -> tuple[SourceCurve | None, list[str]]:
        """The curve, scaled from settling fish to `recruits`, which are counted on 1 January."""
        kind = self._report.setting("SPAWN_RECRUIT", _CURVE_KIND)
        virgin = self._derived["value"].filter(regex="^(SSB|SPB)_Virgin$").max()
        settling = positive(self._yearly("Recr")["value"]).rename(lambda year: year + age)
        counted = positive(recruits / settling).tail(1).sum()
        r0, sigma = counted * np.exp(self.value("SR_LN(R0)")), self.value("SR_sigmaR")
        steepness, bend = self.value("SR_BH"), self.value("SR_Ricker")
        usable = 0 < r0 < np.inf and virgin > 0 and sigma >= 0
        if usable and kind in (_BEVERTON_HOLT, _FLAT_TOPPED) and 0.2 < steepness <= 1:
            ratio = 4 * steepness / max(1 - steepness, 1e-6)
            alpha, beta = ratio * r0 / virgin, (ratio - 1) / virgin
        elif usable and kind == _RICKER and 0 < bend < 50:
            alpha, beta = np.exp(bend) * r0 / virgin, bend / virgin
        else:
            name = _OTHER_CURVES.get(int(np.nan_to_num(kind)), "stock-recruit")
            lost = Finding(
                f"The source's {name} curve cannot be represented, and is left out.",
                "Long projections and reference points will differ from the source's.",
            )
            return None, [] if kind == _NO_CURVE else [lost]
        curve = SourceCurve(
            form="ricker" if kind == _RICKER else "beverton-holt",
            alpha=float(alpha),
            beta=float(beta),
            sigma=sigma,
            is_mean=True,
            autocorrelation=float(np.nan_to_num(self.value("SR_autocorr"))),
            r0_cv=self.cv("SR_LN(R0)") * self.value("SR_LN(R0)"),
            steepness_cv=self.cv("SR_BH") + 0.8 * self.cv("SR_Ricker") * np.nan_to_num(bend),
        )
        return curve, self._left_out(flat_topped=kind == _FLAT_TOPPED)

    def _left_out(self, *, flat_topped: bool) -> list[str]:
        changes = self.parameter("SR_").index.str.contains("BLK|ENV_|DEV|Trend").any()
        shifted = changes or np.nan_to_num(self.value("SR_regime")) != 0
        parts = ["its flat top"] * flat_topped + ["its regimes or changes in time"] * bool(shifted)
        fix = "If they lower future recruitment, add a [[state]] with a productivity below 1."
        return [Finding(f"The stock-recruit curve is imported without {p}.", fix) for p in parts]

    def _yearly(self, quantity: str) -> pd.DataFrame:
        rows = self._derived.filter(regex=f"^({quantity})_[0-9]{{1,4}}$", axis=0)
        rows = rows.set_axis(pd.Index([int(label.split("_")[1]) for label in rows.index], int))
        return rows[~rows.index.duplicated()]


def _labelled(rows: Rows, sd: str) -> pd.DataFrame:
    columns = {"value": rows.numbers("value"), "sd": rows.numbers(sd)}
    return pd.DataFrame(columns, rows.words("label"))
