"""Taking in files of answers, and removing them."""

from itertools import count
from pathlib import PurePosixPath

from starlette.responses import Response

from decide.labels import quoted
from fishwheel.app.problems import at_field
from fishwheel.app.visit import Visit, done
from fishwheel.inputs.forms.returned import Returned
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.replies import named_answers, ready_for_replies
from fishwheel.study.text.places import Key
from fishwheel.wording import counted
from surveys.answers.finding import ENDINGS, MAPPING_ENDING, Source
from surveys.errors import InputError
from surveys.tables.files import read_bytes


def add(visit: Visit) -> Response:
    """A file that is here already is passed over, and another of the same name gets a number."""
    returned = Returned(visit.store.folder, visit.document)
    folder, study = ready_for_replies(returned.folder, visit.read() or b"")
    known = {read_bytes(returned.path(returned.file_of(s))) for s in returned.sources.values()}
    # A mapping goes by its file's stem, so no two files may share one.
    names = [file.name.removesuffix(MAPPING_ENDING) for file in returned.path(folder).glob("*")]
    stems = {text.casefold() for name in names for text in (name, PurePosixPath(name).stem)}
    files: dict[str, bytes | None] = {}
    unfit, repeats = [], 0
    for name, data in visit.uploaded("files"):
        path = PurePosixPath(name)
        if path.suffix.lower() not in ENDINGS:
            unfit.append(path.name)
        elif data in known:
            repeats += 1
        else:
            free = (path.stem[:100] + (f" ({n})" if n > 1 else "") for n in count(1))
            stem = next(stem for stem in free if stem.casefold() not in stems)
            files[f"{folder}/{stem}{path.suffix}"] = data
            stems.add(stem.casefold())
            known.add(data)
    if not files and not repeats:
        fix = 'Drop in workbooks, CSV files, or the files that the form\'s "Save answers" makes.'
        raise at_field("files", f"no answers can be in {quoted(unfit) or 'that'}.", fix)
    news = [f"Added {counted(len(files), 'file')}."] if files else []
    news += [f"Already here: {counted(repeats, 'file')}."] if repeats else []
    news += [f"Left out, as no file of answers: {quoted(unfit, most=2)}."] if unfit else []
    if files:
        visit.save(f"adding {counted(len(files), 'file')}", files | {STUDY_FILE: study})
    return done(" ".join(news))


def remove(visit: Visit) -> Response:
    """The file goes with its own mapping, and so does any entry that stood only for it."""
    returned, name = Returned(visit.store.folder, visit.document), visit.text("file")
    source, study = chosen(visit, returned), visit.read() or b""
    files: dict[str, bytes | None] = {}
    if not source.sheet:  # other sheets of the workbook may hold other things
        files[returned.file_of(source)] = None
    mapping = returned.mapping_of(source)
    sharing = sum(returned.mapping_of(other) == mapping for other in returned.sources.values())
    if sharing == 1 and not returned.setting("mapping", str):
        files[mapping] = None
    entries = named_answers(returned.document)
    kept = [
        entry  # a folder stays, as more replies may be on their way to it
        for entry in entries
        if list(returned.sources_of(entry)) != [name] or returned.path(entry).is_dir()
    ]
    study = with_values(study, {("stakeholders", "answers"): kept})
    if not kept:
        study = ready_for_replies(returned.folder, study)[1]
    visit.save("removing the file", files | {STUDY_FILE: study})
    return done(f"Removed {PurePosixPath(name).name}.")


def drop_invented(visit: Visit) -> Response:
    study = ready_for_replies(visit.store.folder, visit.read() or b"")[1]
    return visit.save("dropping the invented answers", {STUDY_FILE: study})


def match_labels(visit: Visit) -> Response:
    """Say what the outline now calls labels that answers use. `=` starts a choice that was made."""
    values: dict[Key, str] = {
        ("stakeholders", "renamed", key.removeprefix("label ")): choice.removeprefix("=")
        for key in visit.fields
        if key.startswith("label ") and (choice := visit.text(key))
    }
    return visit.save("the labels", {STUDY_FILE: with_values(visit.read() or b"", values)})


def chosen(visit: Visit, returned: Returned) -> Source:
    """The file of answers that a request names."""
    if source := returned.sources.get(visit.text("file")):
        return source
    raise InputError.of("That file is no longer among the answers.", "Open Answers again.")
