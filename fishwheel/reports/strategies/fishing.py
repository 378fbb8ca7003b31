"""The harvest and the F of the first years, for a study that is written in such terms."""

from assess.strategies.rules import in_year
from fishwheel.analyses.strategies.analysis import ALL, Evaluation
from fishwheel.reports.blocks import Column, Section, View

_YEARS_SHOWN = 5  # after any interim; the last year is shown as well


def fishing_section(evaluation: Evaluation) -> Section | None:
    """Each strategy's mean harvest and F by year, if it has an F, an interim or a schedule."""
    design, rules = evaluation.design, [strategy.rule for strategy in evaluation.strategies]
    interim = design.experiment.interim.years
    if not (interim or any(rule.in_f or in_year(rule, 0) != rule for rule in rules)):
        return None
    table = evaluation.fishing[evaluation.fishing["state"] == ALL]
    years = table["year"].unique().tolist()
    years = sorted({*years[max(interim - 1, 0) : interim + _YEARS_SHOWN], years[-1]})
    headings = {str(y): f"{y}, interim" if y < design.first_year else str(y) for y in years}

    def view(name: str, style: str, caption: str) -> View:
        wide = table.pivot(index="strategy", columns="year", values=name)
        wide = wide.loc[table["strategy"].unique(), years].rename(columns=str).reset_index()
        columns = {key: Column(heading, style) for key, heading in headings.items()}
        return View(wide, {"strategy": Column("Strategy"), **columns}, caption)

    views = [view("harvest", "", f"The average harvest, in {design.model.unit}.")]
    if table["mean_f"].notna().any():
        views.append(view("mean_f", ".3f", f"The average F, which is {design.model.mean_f}."))
    return Section("Harvest and F by year", tuple(views))
