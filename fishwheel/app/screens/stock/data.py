"""The files that a fitted or salmon stock rests on, in words."""

from fishwheel.study.text.places import child, tables_of
from fishwheel.study.text.syntax import Document

_OBSERVED = {
    "harvest": "Yearly harvest",
    "effort": "Yearly effort",
    "catch-at-age": "Numbers caught at each age",
    "catch-ages": "The ages of the catch",
    "ages": "The ages of the stock",
    "abundance": "Estimates of its numbers",
    "biomass": "Estimates of its biomass",
    "abundance-index": "An index of its numbers",
    "biomass-index": "An index of its biomass",
    "index-at-age": "An index at each age",
    "eggs": "Eggs laid",
}
_CAUGHT = {"catch": "Yearly catch", "catch_at_age": "Numbers caught at each age"}


def data_files(study: Document) -> list[tuple[str, str]]:
    """What each holds, and its name."""
    found = [
        (f"{words}, taken as known ({fleet.get('name')})", fleet.get(key))
        for fleet in tables_of(study, "fleet")
        for key, words in _CAUGHT.items()
    ]
    found += [
        (f"{_OBSERVED.get(str(own.get('observes')), 'Data')} ({own.get('name')})", own.get("file"))
        for own in tables_of(study, "source")
    ]
    regressions = tables_of(study, "regression")
    for table in dict.fromkeys(str(own["table"]) for own in regressions if "table" in own):
        count = sum(own.get("table") == table for own in regressions)
        found.append((f"Past runs, for {count} regression{'s' if count > 1 else ''}", table))
    found.append(("The brood table", child(child(study.get("salmon"), "broods"), "table")))
    return [(words, name) for words, name in found if isinstance(name, str)]
