"""Each year's harvest and F, and the catches that could not be taken."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from assess.strategies.rules import Quota
from assess.strategies.strategy import Strategy
from assess.strategies.tally import Tally
from assess.strategies.yearly import yearly_means
from fishwheel.analyses.strategies.design import Design
from fishwheel.wording import amount, chance, quoted, risk_chance
from surveys.findings import Finding

Cell = tuple[Strategy, Tally, str, Sequence[float]]  # a state's name, and the weights that give it
_NOTABLE = 0.01  # of a year's futures
_COLUMNS = {"harvest": "harvest", "mean_f": "mean_f", "shortfall_chance": "short"}


def fishing_table(design: Design, cells: Iterable[Cell]) -> pd.DataFrame:
    """strategy, state, year, harvest, mean_f, shortfall_chance and interim."""
    table = _stacked(cells, {"year": _years(design)}, _COLUMNS)
    return table.assign(interim=table["year"] < design.first_year)


def f_at_age_table(design: Design, cells: Iterable[Cell]) -> pd.DataFrame:
    """strategy, state, year, age and f."""
    return _stacked(cells, {"year": _years(design), "age": design.model.ages}, {"f": "f_at_age"})


def interim_findings(design: Design, by_year: pd.DataFrame) -> Iterator[Finding]:
    """A risk that the interim catch runs, and the strategies' risks leave out. Of state "all"."""
    rows = by_year[by_year["year"] < design.judged_years[0]]
    # Spawners that are counted after some of the next year's fishing differ a little by strategy.
    risks = rows.groupby("year")["risk"].min()
    if risks.max() > (design.risk.limit or _NOTABLE):
        yield Finding(
            f"After the interim catch, the chance that the {design.model.measure} is below the "
            f"threshold in {risks.idxmax()} is already {risk_chance(risks.max())}. No strategy can "
            f"prevent that, so their risks count from {design.judged_years[0]}."
        )


def shortfall_findings(
    design: Design, strategies: Sequence[Strategy], fishing: pd.DataFrame
) -> Iterator[Finding]:
    """An interim catch, a quota or an F that is more than the stock can give. Of state "all"."""
    short, unit = fishing[fishing["shortfall_chance"] >= _NOTABLE], design.model.unit
    most = f"max_exploitation lets at most {chance(design.risk.max_exploitation)} be caught"
    for row in short[short["interim"]].drop_duplicates("year").head(1).to_dict("records"):
        catch = design.experiment.interim.catches[row["year"] - design.model.first_year]
        yield design.study.finding(
            "risk.interim_catch",
            f"{amount(catch)} {unit} cannot be taken in {row['year']} in "
            f"{chance(row['shortfall_chance'])} of futures, as {most}. On average "
            f"{amount(row['harvest'])} is.",
            f"Check that it is in {unit}.",
        )
    fixed = [s.name for s in strategies if isinstance(s.rule, Quota) or s.rule.in_f]
    short = short[~short["interim"] & short["strategy"].isin(fixed)]
    if len(short):
        worst = short.iloc[int(short["shortfall_chance"].argmax())]
        others = [name for name in short["strategy"].unique() if name != worst["strategy"]]
        also = f" It also happens under {quoted(others)}." if others else ""
        yield Finding(
            f'"{worst["strategy"]}" falls short in {chance(worst["shortfall_chance"])} of futures '
            f"in {worst['year']}, as {most}.{also} The harvests shown are those taken."
        )


def _years(design: Design) -> range:
    return range(design.model.first_year, design.first_year + design.risk.years)


def _stacked(
    cells: Iterable[Cell], axes: dict[str, Sequence[int]], columns: dict[str, str]
) -> pd.DataFrame:
    """A row for each cell and each point on the axes; `columns` name the means that they hold."""
    cells = list(cells)
    points = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    names = pd.DataFrame([(c[0].name, c[2]) for c in cells], columns=["strategy", "state"])
    table = names.merge(points, how="cross")
    for column, name in columns.items():
        means = [yearly_means(tally.yearly, name, weights) for _, tally, _, weights in cells]
        table[column] = np.concatenate([np.resize(each, len(points)) for each in means])
    return table
