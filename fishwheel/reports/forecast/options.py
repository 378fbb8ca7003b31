"""The table of catch options, and what it takes for granted."""

from collections.abc import Iterator
from dataclasses import replace

from fishwheel.analyses.forecast.options import NO_CATCH, STATUS_QUO, CatchOptions
from fishwheel.audit import Audit
from fishwheel.reports.blocks import Column, Section, View
from fishwheel.reports.forecast.wording import NO_RULE
from fishwheel.reports.result import Result
from fishwheel.reports.strategies.assumptions import below, interim_words, recruitment_clauses
from fishwheel.study.schema.shares import FMSY
from fishwheel.wording import Labelled, amount


def with_options(result: Result, options: CatchOptions) -> Result:
    """A forecast's result, with the options as its first section."""
    title = f"Catch options for {options.design.first_year}"
    section = Section(title, (_view(options), " ".join(_assumed(options))), brief=True)
    own = Audit(inputs=result.inputs, warnings=result.warnings, alerts=result.alerts)
    return replace(
        result,
        tables={**result.tables, "catch_options": options.table},
        answer=(*(line for line in result.answer if line != NO_RULE), _summary(options)),
        sections=(section, *result.sections),
        **vars(own + options.audit),
    )


def _summary(options: CatchOptions) -> Labelled:
    design, rows = options.design, options.table.set_index("option")
    catch, left = rows["catch"], rows["spawners_after"]
    takes = [
        f"{name} takes {amount(catch[name])} and leaves {amount(left[name])}"
        for name in (STATUS_QUO, FMSY)
        if name in rows.index
    ]
    closed = (
        f"no catch in {design.first_year} leaves a spawning stock of {amount(left[NO_CATCH])} "
        f"{design.model.unit} in {design.first_year + 1}"
    )
    after = "".join(f"after {catch}, " for catch in interim_words(design))
    text = "; ".join([after + closed, *takes])
    return Labelled("Catch options", f"{text[0].upper()}{text[1:]}.")


def _view(options: CatchOptions) -> View:
    design, table = options.design, options.table
    year, size = design.first_year, ",.0f" if table["spawners"].max() >= 100 else ",.3g"
    columns = {
        "option": Column("Option"),
        "catch": Column("Catch", size),
        "mean_f": Column("F", ".3f"),
        "spawners": Column(f"Spawners {year}", size),
        "spawners_after": Column(f"Spawners {year + 1}", size),
    }
    caption = f"In {design.model.unit}. F and the spawners are medians. F is {design.model.mean_f}."
    if (table["upper"] > table["lower"]).any():
        columns |= {"lower": Column("Lower", size), "upper": Column("Upper", size)}
        caption += f" Lower and upper are the {100 * options.level:g}% interval for {year + 1}."
    columns["change"] = Column("Change", "+.1%")
    if table["risk"].notna().any():
        columns["risk"] = Column("Risk", "risk")
        caption += f" Risk is the chance that {below(design)} in {year + 1}."
    return View(table, columns, caption)


def _assumed(options: CatchOptions) -> Iterator[str]:
    design = options.design
    yield (
        "Each catch is what its F or rule allows of the stock as estimated. It is then set in "
        "every future, whatever the stock turns out to be."
    )
    start = f"as uncertain as {design.model.start}" if design.model.start else "taken as exact"
    yield f"The starting stock is {'; '.join([start, *recruitment_clauses(design)])}."
    if options.table["spawners"].nunique() > 1:
        yield f"The fishing before spawning in {design.first_year + 1} is taken to be the same."
