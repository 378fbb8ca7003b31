"""An evaluation as people read it: the answer in sentences, then tables and figures."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from fishwheel.analyses.strategies.analysis import ALL, Evaluation
from fishwheel.analyses.strategies.design import Design
from fishwheel.reports.blocks import Block, Column, Section, View
from fishwheel.reports.result import Result
from fishwheel.reports.strategies import figures
from fishwheel.reports.strategies.assumptions import (
    assumptions,
    below,
    f_meaning,
    is_fixed,
    none_below,
)
from fishwheel.reports.strategies.fishing import fishing_section
from fishwheel.reports.strategies.sectors import fleet_sentences, issue_columns, sectors_section
from fishwheel.wording import Labelled, amount, chance, quoted, risk_chance

Row = Mapping[Hashable, Any]
UNTRUSTED = "No strategy is recommended, because these numbers cannot be trusted: see the caution."


def risk_result(evaluation: Evaluation) -> Result:
    """What `fishwheel risk` shows."""
    sections = [
        overall_section(evaluation),
        sectors_section(evaluation),
        strategies_section(evaluation),
        fishing_section(evaluation),
        Section("The stock's future", (figures.fan_figure(evaluation),)),
        states_section(evaluation),
        variants_section(evaluation),
        method_section(evaluation),
    ]
    return Result(
        title=evaluation.design.study.title,
        tables=evaluation.tables,
        answer=(*risk_answer(evaluation), *assumptions(evaluation.design, evaluation.strategies)),
        sections=tuple(filter(None, sections)),
        **vars(evaluation.audit),
        settings=settings(evaluation.design),
    )


def settings(design: Design) -> dict[str, str]:
    """The choices that the numbers depend on, beyond the input files."""
    chosen = {
        "seed": str(design.experiment.seed),
        "paths in each state": f"{design.experiment.paths:,}",
    }
    return chosen | ({"variant": design.study.variant} if design.study.variant else {})


def risk_answer(evaluation: Evaluation) -> tuple[str, ...]:
    """The finding in plain sentences. That nothing is admissible is said first."""
    design, rows = evaluation.design, evaluation.overall.to_dict("records")
    limit, place = design.risk.limit, evaluation.most_harvest
    if place is None:
        safest = min(rows, key=lambda row: row["risk_worst_year"])
        headline = f"No strategy is admissible: all are over the {chance(limit or 0)} risk limit."
        closest = f'None is recommended. The safest is "{safest["strategy"]}".'
        return headline, closest, outcome_sentence(design, safest), *_variant_note(evaluation)
    if not evaluation.trusted:
        return (UNTRUSTED,)
    chosen = rows[place]
    if limit is None:
        headline = "The study sets no risk limit, so no strategy is ruled out."
        safest = min(rows, key=lambda row: row["risk_worst_year"])
        shown = [chosen] if safest is chosen else [chosen, safest]
        return headline, *(outcome_sentence(design, row) for row in shown)
    over = [row["strategy"] for row in rows if not row["admissible"]]
    if len(over) == len(rows) - 1:
        lead = "Only " if over else ""
        headline = f'{lead}"{chosen["strategy"]}" stays within the {chance(limit)} risk limit.'
    else:
        headline = f'"{chosen["strategy"]}" gives the most harvest within the {chance(limit)} '
        headline += "risk limit."
    return (
        headline,
        outcome_sentence(design, chosen),
        *([Labelled("Too risky", f"{quoted(over)}.")] if over else []),
        *_variant_note(evaluation),
    )


def outcome_sentence(design: Design, row: Row) -> str:
    """What a strategy, given as a row of the risk table, takes and risks."""
    model = design.model
    yearly, lead = (" a year", "In its worst year, the") if design.risk.years > 1 else ("", "The")
    rates = f" Its rates are shares of {row['rate_of']}." if isinstance(row["rate_of"], str) else ""
    risk = row["risk_worst_year"]
    chances = (
        f"{lead} chance that {below(design)} is {risk_chance(risk)}."
        if risk
        else none_below(design)
    )
    takes = f'"{row["strategy"]}" takes {amount(row["mean_harvest"])} {model.unit}{yearly}'
    return f"{takes} on average. {chances}{rates}"


def risk_columns(design: Design) -> dict[str, Column]:
    """How each measure of the risk table is headed."""
    unit = design.model.unit
    return {
        "risk_worst_year": Column("Risk, worst year", "risk"),
        "risk_mean": Column("Risk, average year", "risk"),
        "risk_any": Column("Risk, at least once", "risk"),
        "mean_harvest": Column(f"Yearly harvest, {unit}"),
        "catch_variability": Column("Harvest swing", ".0%"),
        "closed_share": Column("Years closed", ".1%"),
        "final_median": Column(f"Final stock, {unit}"),
    }


def measure_columns(design: Design) -> dict[str, Column]:
    """Those, and the measures that are shown only where an issue is judged by them."""
    risk, unit = design.risk, design.model.unit
    target = f"{amount(design.experiment.levels.target)} {unit}"
    return (
        risk_columns(design)
        | issue_columns(design)
        | {
            "lean_share": Column(
                f"Years under {amount(risk.worthwhile_harvest or 0)} {unit}", ".1%"
            ),
            "shortfall_depth": Column("Depth of a shortfall", ".1%"),
            "rebuild_chance": Column(f"Chance of ending at {target} or more", "risk"),
            "years_to_rebuild": Column(f"Years to reach {target}", ".0f"),
        }
    )


def telling_columns(design: Design) -> dict[str, Column]:
    """The measures worth showing: in a single year the three risks are one, and nothing swings."""
    if design.risk.years > 1:
        return risk_columns(design)
    return {
        "risk_worst_year": Column("Risk", "risk"),
        "mean_harvest": Column(f"Harvest, {design.model.unit}"),
        "closed_share": Column("Chance of closure", ".1%"),
        "final_median": Column(f"Median {design.model.measure}, {design.model.unit}"),
    }


def risk_meaning(design: Design) -> str:
    """What "risk" stands for in this study."""
    risk = design.risk
    first = design.judged_years[0]
    span = f"from {first} to {first + risk.years - 1}" if risk.years > 1 else f"in {first}"
    return f"Risk is the chance that {below(design)}, {span}."


def overall_section(evaluation: Evaluation) -> Section:
    """The table of state "all", and the trade-off."""
    design, table = evaluation.design, evaluation.overall
    columns = {"strategy": Column("Strategy"), **telling_columns(design)}
    if design.risk.limit is not None:
        columns["admissible"] = Column("Within limit")
    error = table[["risk_mean_error", "risk_worst_year_error", "risk_any_error"]].max().max()
    caption = risk_meaning(design)
    if "catch_variability" in columns:
        caption += " The swing is the harvest's average change from year to year."
    if pd.isna(error):
        caption += " There are too few paths to judge the Monte Carlo error."
    else:
        caption += f" The risks' Monte Carlo error is at most {100 * error:.2g} percentage points."
    advised = evaluation.most_harvest if design.risk.limit is not None else None
    stressed = () if advised is None or not evaluation.trusted else (advised,)
    view = View(table, columns, caption, stressed)
    return Section("Risk and harvest", (view, figures.trade_off_figure(evaluation)), brief=True)


def strategies_section(evaluation: Evaluation) -> Section:
    """Each rule in words, with what its rates are shares of and what it acts on."""
    table = evaluation.descriptions
    columns = {"strategy": Column("Strategy"), "rule": Column("Rule")}
    columns |= {"description": Column("Description")} if "description" in table else {}
    design = evaluation.design
    notes = [f"Amounts are in {design.model.unit}.{f_meaning(design, evaluation.strategies)}"]
    if table["rate_of"].notna().any():
        columns["rate_of"] = Column("Rates are shares of")
    reading = [strategy for strategy in evaluation.strategies if not is_fixed(strategy)]
    said = [("acts_on", "Acts on", "The rules act on")] if reading else []
    for key, heading, lead in (*said, ("harvest", "The harvest", "The harvest")):
        if table[key].nunique(dropna=False) > 1:
            columns[key] = Column(heading)
        elif table[key].notna().all():
            notes.append(f"{lead} {table[key].iloc[0]}.")
    if reading and all(strategy.observer is None for strategy in reading):
        notes.append("Acting on an estimate of the stock is usually riskier.")
    view = View(table, columns, " ".join(notes))
    return Section("The strategies", (view,), brief=True)


def states_section(evaluation: Evaluation) -> Section | None:
    """The risk in each state, if there is more than one."""
    if len(evaluation.probabilities) == 1:
        return None
    table = evaluation.risk[evaluation.risk["state"] != ALL]
    columns = {"strategy": Column("Strategy"), "state": Column("State")}
    view = View(table, columns | telling_columns(evaluation.design))
    return Section(
        "If one state of nature is the true one", (figures.state_figure(evaluation), view)
    )


def variants_section(evaluation: Evaluation) -> Section | None:
    """The risk under other variants, if any were compared."""
    if not evaluation.compared:
        return None
    table = evaluation.by_variant
    variants = list(dict.fromkeys(table["variant"]))
    wide = table.pivot(index="strategy", columns="variant", values="risk_worst_year")
    wide = wide.loc[list(dict.fromkeys(table["strategy"])), variants]
    keys = [f"variant_{place}" for place in range(len(variants))]
    columns = {key: Column(name, "risk") for key, name in zip(keys, variants, strict=True)}
    error = 100 * table["risk_worst_year_error"].fillna(0).max()
    view = View(
        wide.set_axis(keys, axis="columns").reset_index(),
        {"strategy": Column("Strategy"), **columns},
        f"Worst-year risk. Its Monte Carlo error is at most {error:.2g} percentage points.",
    )
    blocks = (view, figures.variant_figure(evaluation))
    return Section("How the choice of variant changes the risk", blocks, brief=True)


def method_section(evaluation: Evaluation) -> Section:
    """How the risks were found."""
    design = evaluation.design
    blocks: list[Block] = [
        f"Every strategy met the same {design.experiment.paths:,} simulated futures in each state "
        f"of nature, with harvests from {design.first_year} on. The states were then mixed "
        f"by their probabilities. {risk_meaning(design)} It is given for the worst year, for the "
        "average year, and for at least one year. The final stock is the middle one of the last "
        "year. The Monte Carlo error is the standard error that comes of simulating a limited "
        "number of futures; it does not cover faults in the model or the data.",
        *fleet_sentences(design),
    ]
    if not evaluation.refits.empty:
        headings = ("Strategy", "State", "Assessments", "Failed", "After a failure")
        columns = dict(zip(map(str, evaluation.refits), map(Column, headings), strict=True))
        blocks.append(View(evaluation.refits, columns, "No future is dropped for a failed fit."))
    return Section("How the risks were found", tuple(blocks), folded=True)


def _variant_note(evaluation: Evaluation) -> list[str]:
    if not evaluation.compared or evaluation.design.risk.limit is None:
        return []
    table = evaluation.by_variant[evaluation.by_variant["reliable"]]
    verdicts = table.groupby("strategy", sort=False)["admissible"].nunique()
    if unsettled := list(verdicts.index[verdicts > 1]):
        return [
            f"Within the limit under some variants and over it under others: {quoted(unsettled)}."
        ]
    return []
