"""A diagnosis as a result."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from fishwheel.analyses.diagnosis.analysis import Diagnosis, VariantDiagnosis
from fishwheel.analyses.diagnosis.checks.check import VERDICTS, Check
from fishwheel.analyses.diagnosis.findings import GravestCheck
from fishwheel.analyses.diagnosis.tables import diagnosis_tables
from fishwheel.reports.blocks import Column, Section, View
from fishwheel.reports.diagnosis import figures
from fishwheel.reports.result import Result
from fishwheel.wording import listed

RESIDUAL_COLUMNS = {
    "source": Column("Source"),
    "mse": Column("MSE", ".3g"),
    "scatter": Column("Residuals ÷ stated error", ".2f"),
    "runs_p": Column("Runs test p", ".3f"),
    "trend_r": Column("Trend r", ".3f"),
    "trend_p": Column("Trend p", ".3f"),
    "durbin_watson": Column("Durbin-Watson", ".2f"),
}


def diagnosis_result(diagnosis: Diagnosis) -> Result:
    """Everything that `diagnose` reports."""
    study, tables = diagnosis.assessment.study, diagnosis_tables(diagnosis.variants)
    details = _details(diagnosis.variants, tables, diagnosis.thorough)
    chosen = {"Variant": study.variant} if study.variant else {}
    return Result(
        title=study.title,
        tables=tables,
        answer=checks_answer([g.check for g in diagnosis.gravest], thorough=diagnosis.thorough),
        sections=(checks_section(diagnosis.gravest), *details),
        settings={"Seed": str(diagnosis.assessment.seed), **chosen},
        **vars(diagnosis.audit),
    )


def checks_answer(checks: Sequence[Check], *, thorough: bool) -> tuple[str, ...]:
    """How many checks a fit passes, and which it does not."""
    failed, doubted, passed, untested = (
        [check.name for check in checks if check.verdict == verdict] for verdict in VERDICTS
    )
    made = len(checks) - len(untested)
    if failed:
        answer = [f"The fit fails {len(failed)} of its {made} checks: {listed(failed)}."]
        if doubted:
            answer.append(f"There is also reason for caution in {listed(doubted)}.")
    elif doubted:
        answer = [
            f"The fit passes {len(passed)} of its {made} checks and fails none, with reason for "
            f"caution in {listed(doubted)}."
        ]
    else:
        answer = [
            f"The fit passes all {made} checks{' that could be made' * bool(untested)}.",
            "They cannot reveal a bias that all the data share, such as a survey that always "
            "reads high.",
        ]
    more = () if thorough else ("The command fishwheel diagnose gives more checks and figures.",)
    return (*answer, *more)


def _advice(gravest: GravestCheck) -> str:
    check = gravest.check
    return f"{gravest.where}{check.finding} {check.remedy if check.faulty else ''}".strip()


def checks_section(gravest: Sequence[GravestCheck]) -> Section:
    """Each check, with its verdict."""
    rows = [(g.check.name, g.check.value, g.check.verdict, _advice(g)) for g in gravest]
    frame = pd.DataFrame(rows, columns=["Check", "Value", "Verdict", "Finding and remedy"])
    columns = {name: Column(name, ".3g" if name == "Value" else "") for name in frame.columns}
    failed = tuple(row for row, g in enumerate(gravest) if g.check.verdict == "fail")
    return Section("The checks", (View(frame, columns, highlight=failed),), brief=True)


def _details(
    diagnoses: Sequence[VariantDiagnosis], tables: Mapping[str, pd.DataFrame], thorough: bool
) -> Iterator[Section]:
    """Figures of the variant with the most wrong with it, and tables of all."""

    def faults(diagnosis: VariantDiagnosis) -> tuple[float, ...]:
        counts = (sum(c.verdict == verdict for c in diagnosis.checks) for verdict in VERDICTS[:2])
        return (*counts, diagnosis.variant.share)

    shown = max((d for d in diagnoses if d.evidence), key=faults, default=None)
    if shown is None or (evidence := shown.evidence) is None:
        return
    which = f' in "{shown.variant.name}"' if len(diagnoses) > 1 else ""
    variant = {"variant": Column("Variant")} if which else {}
    tests = View(tables["residual_tests"], variant | RESIDUAL_COLUMNS)
    yield Section("Residuals", (figures.residual_figure(evidence, which), tests))
    if evidence.peels:
        yield Section("Retrospective", (figures.retrospective_figure(evidence, which),))
    if not thorough:
        return
    if evidence.profiles:
        yield Section("Profiles", (figures.profile_figure(evidence, which),))
    refits = tables["sensitivity"]
    refits = refits[(refits["variant"] == shown.variant.name) & (refits["kind"] != "without year")]
    columns = {
        "what": Column("Source"),
        "factor": Column("λ multiplied by", "g"),
        "stock": Column(f"Stock ({shown.variant.read.units.measure})"),
        "change": Column("Change", "+.1%"),
        "chance": Column("Chance of so much", ".3f"),
    }
    caption = (
        f"Refits{which}. A blank stock is one that the data do not determine. A stock with a blank "
        "chance was set by a bound, not by the data."
    )
    years = [figures.influence_figure(evidence, which)] if evidence.without_year else []
    yield Section("Other weights, and data left out", (View(refits, columns, caption), *years))
    if which:
        every = {
            name: Column(name.capitalize()) for name in ("variant", "check", "verdict", "finding")
        }
        yield Section("Each variant's checks", (View(tables["diagnostics"], every),), folded=True)
