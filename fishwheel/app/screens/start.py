"""The first screen: the studies in the folder, and the ways to begin another."""

from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from starlette.responses import Response

from fishwheel.api.studies import init
from fishwheel.app.problems import at_field
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.files import write_together
from fishwheel.study.editing import document_of, with_values
from fishwheel.study.locating import STUDY_FILE, bundled_studies, starting_points
from fishwheel.study.replies import INVENTED_ANSWERS
from fishwheel.study.schema.tables import FORMAT
from fishwheel.study.store import Store
from surveys.errors import InputError


@dataclass(frozen=True)
class Card:
    """A study, or a starting point, as the list shows it."""

    name: str
    title: str
    about: str


def show(visit: Visit) -> Response:
    studies, bundled = visit.workspace.studies(), bundled_studies()
    templates = {name: at for name, at in starting_points().items() if name not in bundled}
    return visit.page(
        "start.html",
        studies=[_own(name, store) for name, store in studies.items()],
        templates=[_template(name, folder) for name, folder in templates.items()],
        bundled=[_card(name, (at / STUDY_FILE).read_bytes()) for name, at in bundled.items()],
    )


def begin(visit: Visit) -> Response:
    """Copy a template or a bundled study, or with neither, begin with a title alone."""
    origin, title = visit.text("from"), visit.text("title").strip()
    folder = visit.workspace.new_folder(title or origin)
    text = init(origin, folder).read_bytes() if origin else f"format = {FORMAT}\n".encode()
    if title and "illustrative" in (own := _card(origin, text).title):
        title += INVENTED_ANSWERS if own.endswith(INVENTED_ANSWERS) else " (illustrative data)"
    if title or not origin:
        write_together(folder, {STUDY_FILE: with_values(text, {("title",): title or "New study"})})
    return done("The study is ready.", go=visit.url(study=folder.name))


def copy_in(visit: Visit) -> Response:
    """Copy a study's folder from elsewhere on the computer."""
    files = {PurePosixPath(name): data for name, data in visit.uploads("folder").items()}
    homes = [path.parent for path in files if path.name == STUDY_FILE]
    if not homes:
        raise at_field("folder", f"that folder holds no {STUDY_FILE}.", "Choose a study's folder.")
    home = min(homes, key=lambda path: len(path.parts))
    folder = visit.workspace.new_folder(home.name)
    own = {str(at.relative_to(home)): data for at, data in files.items() if at.is_relative_to(home)}
    write_together(folder, own)
    return done("The study was copied in.", go=visit.url(study=folder.name))


def _own(name: str, store: Store) -> Card:
    try:
        card = _card(name, store.read(STUDY_FILE) or b"")
    except InputError:
        return Card(name, store.folder.name, "Its study file cannot be read.")
    return Card(name, card.title or store.folder.name, f"Folder: {store.folder.name}")


def _card(name: str, data: bytes) -> Card:
    document = document_of(data)
    return Card(name, str(document.get("title", "")), str(document.get("description", "")))


def _template(name: str, folder: Path) -> Card:
    """A template's first line says what it is for."""
    data = (folder / STUDY_FILE).read_bytes()
    return Card(name, _card(name, data).title, data.decode().partition("\n")[0].lstrip("# "))


ROUTES: dict[str, Handler] = {"GET ": show, "POST begin": begin, "POST copy": copy_in}
