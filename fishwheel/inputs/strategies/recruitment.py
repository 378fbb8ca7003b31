"""A state's recruitment, and what it has had to assume."""

import numpy as np

from assess.chunks import Runner, serial
from assess.errors import ModelError
from assess.strategies.futures import Chunk
from assess.strategies.recruitment.curve import StockRecruit
from assess.strategies.recruitment.fitted import Fitted
from assess.strategies.recruitment.kind import Recruitment
from assess.strategies.recruitment.past import (
    LEAST_YEAR_CLASS,
    Level,
    PastLevel,
    floored_recruits,
    past_recruits,
)
from assess.strategies.recruitment.unlinked import Lognormal, Resampled, Scripted
from assess.strategies.stock import Broods, Stock
from fishwheel.study.loading import Study
from fishwheel.study.schema.state import PAST_LEVEL, RecruitmentSection, StateSection
from fishwheel.wording import CURVES, MEASURES, listed
from surveys.findings import Finding

UNLINKED = " whatever the spawners"
_MOST_FLOORED = 0.05  # of the draws, before a warning
_PERCENTILES = {"min": 0.0, "median": 50.0, "max": 100.0}


def state_recruitment(
    study: Study, place: int, state: StateSection, stock: Stock, runner: Runner = serial
) -> Recruitment:
    """The state's recruitment, tried once on the stock so that any fault is reported in place."""
    if state.recruitment is None and stock.past_recruits is None and stock.recruitment is None:
        raise study.problem(
            ("state", place) if study.state else ("risk",),
            "nothing says how many young fish join the stock.",
            'Give every [[state]] a recruitment, such as { kind = "lognormal", median = 3000, '
            "sigma = 0.6 }.",
        )
    try:
        recruitment = _recruitment(state.recruitment, stock).fitted_to(stock, runner)
        chunk = Chunk(seed=0, start=0, size=1, years=1)
        recruitment.draw(stock, chunk.rows(stock.draws), chunk)
    except ModelError as error:
        key = ("state", place, "recruitment") if study.state else ("risk",)
        raise study.problem(key, str(error)) from None
    return recruitment


def recruitment_words(recruitment: Recruitment) -> str:
    """What follows "recruitment is"."""
    if isinstance(recruitment, Fitted):
        forms = dict.fromkeys(CURVES[model.evidence.form] for model in recruitment.models)
        return f"about a {' or '.join(forms)} curve as uncertain as the past leaves it"
    if isinstance(recruitment, StockRecruit):
        return f"about one {CURVES[recruitment.form]} curve"
    kinds = {Resampled: "resampled", Lognormal: "lognormal", Scripted: "fixed"}
    return f"{kinds[type(recruitment)]}{UNLINKED}"


def recruitment_warnings(state: StateSection, recruitment: Recruitment, stock: Stock) -> list[str]:
    """What the state's recruitment has had to assume."""
    warnings: list[str] = []
    if _fitted_to_logs(state.recruitment):
        # The posterior already discounts a year class on which the draws disagree.
        most = 0.5 if isinstance(recruitment, Fitted) else _MOST_FLOORED
        raised = (floored_recruits(stock) > past_recruits(stock)).mean(axis=0) > most
        years = np.arange(stock.year - len(raised), stock.year)[raised]
        if raised.any():
            warnings.append(
                Finding(
                    f'In "{state.name}", the almost empty year class of {listed(map(str, years))} '
                    f"counts as {LEAST_YEAR_CLASS:.0%} of the median one, and the spread of "
                    "future recruitment depends on that.",
                    "Check the data of that year class."
                    if isinstance(recruitment, Fitted)
                    else 'Give its numbers, or use kind = "resampled".',
                )
            )
    if isinstance(recruitment, StockRecruit):
        warnings += _curve_warnings(state.name, recruitment, stock)
    if isinstance(recruitment, Fitted) and stock.past_spawners is not None:
        known = stock.past_spawners.shape[1]
        if (unused := past_recruits(stock).shape[1] - known) > 0:
            why = (
                f'"{state.name}" leaves out the first {unused} past_recruits, which lack spawners.'
            )
            warnings.append(Finding(why, "List past_spawners for as many years."))
    if not recruitment.linked and (stock.recruitment or any(own.curve for own in stock.broods)):
        warnings.append(
            Finding(
                f'"{state.name}" ignores the stock-recruit curve in [stock]: its recruits come '
                "however few the spawners, so its risks may be far too low.",
                "Remove its recruitment, to use that curve."
                if stock.recruitment
                else 'Give it recruitment = { kind = "fitted" }.',
            )
        )
    return warnings


def _fitted_to_logs(section: RecruitmentSection | None) -> bool:
    if section is None or section.kind in ("constant", "scripted", "resampled"):
        return False
    return section.sigma is None or (section.median is None and section.alpha is None)


def _curve_warnings(state: str, recruitment: StockRecruit, stock: Stock) -> list[str]:
    warnings: list[str] = []
    known = 0 if stock.past_spawners is None else stock.past_spawners.shape[1]
    if known < Broods.of(stock).lag - (not stock.recruits_unseen):
        warnings.append(
            Finding(
                f'In "{state}", the first recruits were spawned before {stock.year - known}, so '
                f"that year's {MEASURES[stock.past_measure]} stands in for their parents.",
                "List past_spawners in [stock].",
            )
        )
    if stock.past_spawners is not None and stock.recruitment is None:
        crowding = recruitment.parameters(stock)[1] * stock.past_spawners.max(axis=1)
        if np.mean(crowding < 0.01) > 0.1:
            warnings.append(
                Finding(
                    f'In "{state}", recruitment does not level off as spawners increase, so the '
                    "stock can grow without end and the risks may be too low.",
                    "Give alpha and beta.",
                )
            )
    return warnings


def _recruitment(section: RecruitmentSection | None, stock: Stock) -> Recruitment:
    if section is None:
        return Resampled() if stock.recruitment is None else StockRecruit.of(stock.recruitment)
    match section.kind:
        case "fitted":
            return Fitted()
        case "constant" | "scripted":
            return Scripted(tuple(map(_level, section.values or [section.value])))
        case "resampled":
            years = None if section.years is None else tuple(section.years)
            return Resampled(years=years, lowest=section.lowest)
        case "lognormal":
            median = None if section.median is None else _level(section.median)
            return Lognormal(
                median=median, sigma=section.sigma, autocorrelation=section.autocorrelation
            )
    return StockRecruit(
        form=section.kind,
        alpha=section.alpha,
        beta=section.beta,
        sigma=section.sigma,
        autocorrelation=section.autocorrelation,
    )


def _level(spelled: float | str) -> Level:
    match = PAST_LEVEL.fullmatch(spelled) if isinstance(spelled, str) else None
    if match is None:
        return float(spelled)
    if match[0] == "mean":
        return PastLevel("mean")
    if match[2]:
        return PastLevel("year", int(match[2]))
    return PastLevel("percentile", float(match[1]) if match[1] else _PERCENTILES[match[0]])
