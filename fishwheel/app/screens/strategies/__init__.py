"""The Strategies screen: what counts as trouble, the states of nature, sectors and strategies."""

from dataclasses import dataclass
from itertools import count

from starlette.responses import Response

from fishwheel.app.fields.reading import table_sent
from fishwheel.app.fields.showing import Box, filled_in
from fishwheel.app.problems import at_field
from fishwheel.app.screens.strategies import forms, rules, summaries
from fishwheel.app.screens.strategies.names import (
    consequences_renamed,
    still_naming,
    watch_consequences,
)
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.editing import rewritten, with_values, without_placeholders
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.renaming import referring, renamed
from fishwheel.study.text.placeholders import MARK
from fishwheel.study.text.places import name_of, spelled, tables_of
from fishwheel.study.text.syntax import Document
from surveys.errors import InputError
from surveys.tables.text import label_key

_FORMS = {"strategy": rules.strategy, "state": forms.state, "sector": forms.sector}


@dataclass(frozen=True)
class Entry:
    """One table of a list: a line in words, which opens to its form."""

    name: str
    summary: str
    form: Box
    status_quo: bool


def show(visit: Visit) -> Response:
    study = visit.document
    setting = Setting(study)
    watch_consequences(visit)
    entries = {
        kind: [
            Entry(
                name_of(table) or "",
                summaries.summary(kind, table, setting),
                filled_in(form(setting, at), study),
                table.get("status_quo") is True,
            )
            for at, table in enumerate([*tables_of(study, kind), {}])
        ]
        for kind, form in _FORMS.items()
    }
    risk = Entry("", summaries.trouble(setting), filled_in(forms.risk(setting), study), False)
    is_import = MARK.encode() in (visit.read() or b"")
    return visit.page(
        "strategies.html", setting=setting, risk=risk, entries=entries, is_import=is_import
    )


def save_risk(visit: Visit) -> Response:
    study = visit.document
    table = table_sent(forms.risk(Setting(study)), study, visit.fields)
    changed = with_values(visit.read() or b"", {("risk",): table or None})
    return visit.save("what counts as trouble", {STUDY_FILE: changed})


def adopt(visit: Visit) -> Response:
    """Take what an import made up as the user's own. A missing cv has a warning of its own."""
    changed = without_placeholders(visit.read() or b"")
    return visit.save("accepting the placeholders", {STUDY_FILE: changed})


def save(visit: Visit) -> Response:
    """Add a table to its list, or change one; all that names it follows a new name."""
    study, kind, tables, at = _chosen(visit, may_be_new=True)
    table = table_sent(_FORMS[kind](Setting(study), at), study, visit.fields)
    before = tables[at] if at < len(tables) else {}
    old, new = name_of(before), name_of(table) or ""
    place = spelled((kind, at, "name"), study)
    if not new:
        raise at_field(place, "this is needed.", "Fill it in.")
    if new != old and label_key(new) in _names([*tables[:at], *tables[at + 1 :]]):
        raise at_field(place, f"another {kind} has this name.", "Choose another.")
    if table.get("status_quo") and not before.get("status_quo"):
        tables = [{k: v for k, v in other.items() if k != "status_quo"} for other in tables]
    if not old or new == old:
        return _save(visit, f"the {kind}", study | {kind: [*tables[:at], table, *tables[at + 1 :]]})
    if kind == "sector" and old in Setting(study).fleets:
        table.setdefault("fleet", old)
    # The name changes last, so that the table is still known by it and keeps its comments.
    study[kind] = [*tables[:at], table | {"name": old}, *tables[at + 1 :]]
    data = rewritten(visit.read() or b"", study)
    followed = {STUDY_FILE: rewritten(data, renamed(study, kind, old, new))}
    left = ", ".join(still_naming(visit, old)) if kind != "sector" else ""
    saved = visit.save(f"the {kind}", followed | consequences_renamed(visit, kind, old, new))
    return done(f"Saved. Change the name in {left} too.") if left else saved


def copy(visit: Visit) -> Response:
    study, kind, tables, at = _chosen(visit)
    endings = (f" {number}" if number > 1 else "" for number in count(1))
    names = (f"{name_of(tables[at])} (copy{ending})" for ending in endings)
    taken = _names(tables)
    twin = tables[at] | {"name": next(name for name in names if label_key(name) not in taken)}
    twin.pop("status_quo", None)
    study[kind] = [*tables[: at + 1], twin, *tables[at + 1 :]]
    return _save(visit, f"copying the {kind}", study, f"{visit.url('strategies')}#{kind}-{at + 1}")


def remove(visit: Visit) -> Response:
    study, kind, tables, at = _chosen(visit)
    name = name_of(tables.pop(at)) or ""
    is_still_there = kind == "sector" and name in Setting(study).sectors
    if not is_still_there and (users := referring(study, kind, name)):
        why = f"“{name}” cannot be removed while it is named by {', '.join(users)}."
        raise InputError.of(why, "Take it out of there first.")
    if not tables:
        del study[kind]
    return _save(visit, f"removing the {kind}", study)


def _chosen(visit: Visit, *, may_be_new: bool = False) -> tuple[Document, str, list[Document], int]:
    study, kind, position = visit.document, visit.text("list"), visit.text("position")
    tables = tables_of(study, kind)
    if kind not in _FORMS or position not in map(str, range(len(tables) + may_be_new)):
        raise InputError.of("The study has no such entry.", "Open the page again.")
    if study.get(kind) and not tables:
        why = f"{kind} is not written as a list of tables."
        raise InputError.at(STUDY_FILE, why, "Correct it in the study's text.")
    return study, kind, tables, int(position)


def _names(tables: list[Document]) -> set[str]:
    return {label_key(name_of(table) or "") for table in tables}


def _save(visit: Visit, what: str, study: Document, go: str = "") -> Response:
    return visit.save(what, {STUDY_FILE: rewritten(visit.read() or b"", study)}, go=go)


ROUTES: dict[str, Handler] = {
    "GET strategies": show,
    "POST strategies/risk": save_risk,
    "POST strategies/adopt": adopt,
    "POST strategies/save": save,
    "POST strategies/copy": copy,
    "POST strategies/remove": remove,
}
