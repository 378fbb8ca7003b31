"""What the Answers screen shows."""

from dataclasses import dataclass
from difflib import get_close_matches

from starlette.responses import Response

from fishwheel.app.problems import described
from fishwheel.app.screens.answers.forms import KINDS
from fishwheel.app.screens.answers.voices import RULES, shown_weights
from fishwheel.app.visit import Visit
from fishwheel.inputs.forms.returned import Returned
from surveys.answers.preview import Preview, preview, together
from surveys.confinement import lies_in
from surveys.errors import InputError
from surveys.findings import as_finding


@dataclass(frozen=True)
class Shown:
    """One file. `is_own` says that it is in the study's folder, and so may be changed."""

    name: str
    read: Preview
    is_own: bool
    problems: list[str]
    warnings: list[str]


def show(visit: Visit) -> Response:
    returned = Returned(visit.store.folder, visit.document)
    if not returned.setting("hierarchy", str):
        return visit.page("answers.html", tree=None)
    try:
        tree = returned.labels.hierarchy
    except InputError:
        return visit.page("answers.html", tree=None, is_faulty=True)
    files = [_shown(visit, returned, name) for name in returned.sources]
    whole = together([file.read for file in files], returned.labels)
    is_invented = returned.setting("illustrative", bool)
    labels = returned.labels.names[1:]
    strangers = dict.fromkeys(label for file in files for label in file.read.strangers)
    groups = dict.fromkeys(name for file in files for name in file.read.stakeholders)
    return visit.page(
        "answers.html",
        tree=tree,
        files=files,
        is_invented=is_invented,
        whole=whole,
        groups=[] if is_invented else [name for name in whole.stakeholders if name in groups],
        last_round=0 if is_invented else max(whole.rounds, default=0),
        strangers={s: "".join(get_close_matches(s, labels, 1)) for s in list(strangers)[:30]},
        labels=labels,
        kinds=KINDS,
        is_measured=bool(returned.setting("measures", dict)),
        weights=shown_weights(returned, whole.stakeholders),
        roster=returned.setting("roster", str),
        rules=RULES,
        rule=returned.setting("group_rule", str),
    )


def _shown(visit: Visit, returned: Returned, name: str) -> Shown:
    source = returned.sources[name]
    file, mapping = returned.file_of(source), returned.mapping_of(source)
    is_own = all(
        ".." not in n and lies_in(returned.path(n), returned.folder) for n in (file, mapping)
    )
    try:
        for each in (file, mapping) if is_own else ():
            visit.read(each)  # so that it is removed only as it was shown
        read = preview(source, returned.common)
    except InputError as error:
        read = Preview(problems=error.problems)
    problems = [str(each["text"]) for each in described(read.problems, returned.folder)]
    # The fixes of an export's warnings speak of mapping files, for which the screen has a link.
    said = (as_finding(found).message if read.is_export else found for found in read.warnings)
    warnings = [str(each["brief"]) for each in described(said, returned.folder)]
    return Shown(name, read, is_own, problems, warnings)
