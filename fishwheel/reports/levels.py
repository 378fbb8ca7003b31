"""Levels that a study writes as shares, with the numbers that they stand for."""

from fishwheel.inputs.shares import Level, Levels
from fishwheel.study.schema.shares import FMSY, UNFISHED
from fishwheel.wording import MEASURES, Labelled, amount, listed


def level_words(number: float, unit: str, level: Level | None) -> str:
    """A stock size, and then the share that it was written as."""
    return f"{amount(number)} {unit}" + (f" ({level.written!r})" if level else "")


def level_lines(levels: Levels | None, unit: str) -> tuple[Labelled, ...]:
    """What each share comes to, and on what that rests; nothing if the study has none."""
    if not (levels and levels.shares):
        return ()
    shares, wholes = [], []
    for level in levels.shares:
        of, own_unit = level.written.of, "" if level.written.of == FMSY else f" {unit}"
        measure = "biomass" if levels.study.production else MEASURES[level.measure]
        name = f"the unfished {measure}" if of == UNFISHED else of
        wholes.append(f"{name} is {amount(level.reference)}{own_unit}")
        if level.written.share != 1 and level.place[-1] != "by":
            shares.append(f"{level.written!r} is {amount(level.number)}{own_unit}")
    gist = f"By {levels.basis}, {listed(dict.fromkeys(wholes))}."
    gist += f" So {listed(dict.fromkeys(shares), most=12)}." if shares else ""
    fixed = "Each is held at this best estimate, in every draw and state of nature."
    return (Labelled("Levels", gist, fixed),)
