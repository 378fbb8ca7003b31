"""Each entry of the Strategies screen in a line of words, however incomplete it is."""

from contextlib import suppress
from typing import Any

from fishwheel.app.fields.kinds import SHARE, CannotShowError
from fishwheel.app.fields.showing import in_words
from fishwheel.app.screens.strategies.forms import RECRUITS
from fishwheel.app.screens.strategies.practice import MEASURES
from fishwheel.app.screens.strategies.rules import RULES
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.study.schema.regulations import RegulationSection
from fishwheel.study.text.places import child, tables_of
from fishwheel.study.text.syntax import Document


def summary(kind: str, table: Document, setting: Setting) -> str:
    """Of a strategy, a state or a sector."""
    words = {"strategy": _strategy, "state": _state, "sector": _sector}[kind](table, setting)
    text = "; ".join(filter(None, words))
    return text[:1].upper() + text[1:]


def trouble(setting: Setting) -> str:
    """Of [risk]; empty if there is none."""
    if not isinstance(risk := setting.study.get("risk"), dict):
        return ""
    threshold = _size(risk.get("threshold"), setting.unit)
    counted = MEASURES.get(str(risk.get("measure", "mature"))) if setting.has_ages else None
    years = f"{_amount(risk.get('years'))} year{'' if risk.get('years') == 1 else 's'}"
    limit = _said(risk, "limit", ", and may be at most {}", _share)
    stock = f"A stock below {threshold}" + (f", counting {counted}" if counted else "")
    return f"{stock}. The risk is judged over {years}{limit}."


def _amount(value: Any) -> str:
    return (
        "…" if value is None else f"{value:,}" if type(value) in (int, float) else in_words(value)
    )


def _size(value: Any, unit: str = "") -> str:
    return value if isinstance(value, str) else f"{_amount(value)} {unit}".strip()


def _yearly(value: Any) -> str:
    first, *rest = map(_amount, value if isinstance(value, list) and value else [value])
    if len(rest) > 2:
        return f"{first}, changing yearly to {rest[-1]}"
    return ", then ".join([first, *rest])


def _share(value: Any) -> str:
    with suppress(CannotShowError):
        return SHARE.show(value)
    return _amount(value)


def _said(table: Any, key: str, words: str, show: Any = _amount) -> str:
    return "" if child(table, key) is None else words.format(show(table[key]))


def _strategy(table: Document, setting: Setting) -> list[str]:
    if not setting.is_simulated:
        return [in_words(table.get("description", ""))]

    def rate(value: Any) -> str:
        is_f = setting.is_in_f(table) and not isinstance(value, str)
        return f"F of {_amount(value)}" if is_f else _share(value)

    rule, pairs = str(table.get("rule")), table.get("steps", table.get("points"))
    words = [
        _said(table, "rate", "{} each year", rate),
        _said(
            table,
            "quota",
            "a quota of {}",
            lambda own: f"{_yearly(own)} {setting.unit}",
        ),
        _said(table, "escapement", "take all above {}", lambda own: _size(own, setting.unit)),
        _said(table, "max_rate", "at most {} of the stock", _share),
    ]
    if isinstance(pairs, list) and pairs:
        joint, at = (" sliding to ", "at") if rule == "sliding" else (", ", "from")
        words += [
            f"closed below {_size(child(pairs[0], 0))}" if child(pairs[0], 0) else "",
            joint.join(f"{rate(child(own, 1))} {at} {_size(child(own, 0))}" for own in pairs),
        ]
    steps = tables_of(table, "step")
    if "regulations" in table:
        words.append(_limits(table["regulations"], setting))
    elif steps:
        words.append(f"closed below {_size(steps[0].get('from'))}")
    words += [
        f"from {_size(own.get('from'))}: {_limits(own.get('regulations'), setting)}"
        for own in steps
    ]
    words.append(_said(table, "threshold", "closed below {}", _size))
    if not any(words):
        words = [RULES.get(rule, "no rule yet")]
    if counted := MEASURES.get(str(table.get("rate_of"))):
        words.append(f"rates of {counted}")
    return [*words, _said(table.get("change"), "from", "habitat work from {}", str)]


def _limits(by_sector: Any, setting: Setting) -> str:
    words = []
    for name, limits in by_sector.items() if isinstance(by_sector, dict) else ():
        try:
            own = str(RegulationSection.model_validate(limits).build())
        except ValueError:
            own = in_words(limits)
        words.append(own if setting.sectors == [name] else f"{own} for {name}")
    return " and ".join(words) or "no limits"


def _state(table: Document, setting: Setting) -> list[str]:
    recruits, sectors = table.get("recruitment"), table.get("sectors")
    how = RECRUITS.get(str(child(recruits, "kind")))
    level = _said(recruits, "value", " ({})") or _said(recruits, "median", " ({})")
    return [
        _said(table, "probability", "{} likely", _share),
        f"recruits {how}{level}" if how else "",
        _said(table, "productivity", "productivity × {}"),
        _said(table, "survival", "survival {}"),
        _said(table, "survival_factor", "survival × {}"),
        _said(table, "survey_bias", "surveys read × {}"),
        _said(table, "variant", "the stock of “{}”"),
        f"{' and '.join(sectors)} fish otherwise" if isinstance(sectors, dict) and sectors else "",
    ]


def _sector(table: Document, setting: Setting) -> list[str]:
    last = table.get("last_year")
    taken = [
        _said(last, "trips", "{} trips"),
        _said(last, "kept", "{} fish kept"),
        _said(last, "harvest", "a harvest of {}", lambda own: _size(own, setting.unit)),
    ]
    return [
        f"last year, {' and '.join(filter(None, taken))}" if any(taken) else "",
        _said(table, "trips", "{} trips in a full season"),
        _said(table, "season_days", "a season of {} days"),
        _said(table, "release_mortality", "{} of released fish die", _share),
        _said(table, "fleet", "part of the fleet “{}”"),
    ]
