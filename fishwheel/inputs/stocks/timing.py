"""The time of year at which fish are counted."""

from dataclasses import replace

from assess.catch_age.model import Availability
from fishwheel.study.loading import Study
from fishwheel.study.schema.schedules import Timing, TimingSection
from fishwheel.study.text.places import Key


def timed(
    study: Study, place: Key, availability: Availability, timing: Timing | None
) -> Availability:
    """The availability at that time of the year."""
    continuous = study.stock is not None and study.stock.fishing == "continuous"
    if availability.of == "escapement" and continuous:
        why = "escapement needs pulse fishing."
        raise study.problem((*place, "of"), why, 'Use of = "mature" with a timing.')
    if timing is None:
        return availability
    if availability.of == "escapement":
        why = "it has no effect on escapement, which follows the harvest."
        raise study.problem((*place, "timing"), why, "Remove it.")
    if isinstance(timing, TimingSection):
        return replace(availability, fished=timing.fishing, died=timing.natural)
    if not isinstance(timing, str):
        fished = timing if continuous else float(timing > 0)
        return replace(availability, fished=fished, died=timing)
    if timing == "after-harvest" and continuous:
        why = "continuous fishing lasts all year."
        fix = "Give the share of the year gone: 0.5, say."
        raise study.problem((*place, "timing"), why, fix)
    return replace(availability, fished=float(timing == "after-harvest"))
