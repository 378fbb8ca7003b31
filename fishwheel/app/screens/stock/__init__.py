"""The Stock screen: which kind of stock a study has, and its settings."""

from starlette.exceptions import HTTPException
from starlette.responses import Response

from fishwheel.app.fields.reading import table_sent
from fishwheel.app.fields.showing import filled_in
from fishwheel.app.problems import at_field
from fishwheel.app.screens.stock.data import data_files
from fishwheel.app.screens.stock.forms import stock_form, stock_kind
from fishwheel.app.visit import Handler, Visit
from fishwheel.study.editing import document_of, with_values
from fishwheel.study.locating import STUDY_FILE, starting_points
from fishwheel.study.named_files import TEXT_TABLES, WORKBOOKS, files_in
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.syntax import Document
from fishwheel.study.variants import overriding

_OF_A_FIT = ("stock", "fleet", "source", "fit")
_OF_ANY_STOCK = (*_OF_A_FIT, "production", "salmon", "regression")
_TABLES = (*TEXT_TABLES, *WORKBOOKS)


def show(visit: Visit) -> Response:
    study = visit.document
    kind = stock_kind(study) or ("given" if visit.text("kind") == "given" else "")
    if not kind:
        return visit.page("no_stock.html", has_forecast="forecast" in study)
    data_variants = (overriding(study, (key,)) for key in ("fleet", "source", "regression"))
    return visit.page(
        "stock.html",
        kind=kind,
        is_new=not stock_kind(study),
        is_illustrative="illustrative" in str(study.get("title")).lower(),
        form=filled_in(stock_form(kind, study), study),
        data=data_files(study),
        data_variant=next(filter(None, data_variants), None),
        files=[name for name in files_in(visit.store.folder) if name.lower().endswith(_TABLES)],
    )


def save(visit: Visit) -> Response:
    study = visit.document
    form = stock_form(stock_kind(study) or "given", study)
    table = table_sent(form, study, visit.fields)
    if not table and not stock_kind(study):
        raise at_field(
            "stock.ages", "there is no stock to save yet.", "Fill in a row for each age."
        )
    _keep_cv(table, study.get("stock"))
    changed = with_values(visit.read() or b"", {form.key: table or None})
    return visit.save("the stock", {STUDY_FILE: changed}, go=visit.url("stock"))


def _keep_cv(stock: Document, old: object) -> None:
    """An emptied CV of the numbers is kept as 0, which every report warns of."""
    if child(child(old, "abundance"), "cv") is not None and "abundance" in stock:
        own = stock["abundance"]
        own = own if isinstance(own, dict) else {"value": own}
        stock["abundance"] = own | {"cv": own.get("cv", 0)}


def begin(visit: Visit) -> Response:
    """A stock that is fitted: empty tables of catch and an index, or the catch-age template's."""
    study = visit.document
    if stock_kind(study):
        raise HTTPException(409, "This study already has a stock.")
    values: dict[Key, object]
    if visit.text("kind") == "production":
        values = {("production",): {"catch": "catch.csv", "index": ["index.csv"]}}
        missing = (name for name in ("catch.csv", "index.csv") if visit.store.read(name) is None)
        files = dict.fromkeys(missing, b"year,value\n")
    else:
        origin = starting_points()["catch-age"]
        template = document_of((origin / STUDY_FILE).read_bytes())
        values = {(key,): template[key] for key in _OF_A_FIT}
        if "illustrative" not in (title := str(study.get("title", "My stock"))).lower():
            values["title",] = f"{title} (illustrative data)"
        files = {path.name: path.read_bytes() for path in origin.glob("*.csv")}
        # Those left by an earlier start need no writing; any other of the same name is refused.
        files = {name: data for name, data in files.items() if visit.store.read(name) != data}
    return visit.save(
        "the new stock", {STUDY_FILE: with_values(visit.read() or b"", values), **files}
    )


def remove(visit: Visit) -> Response:
    changed = with_values(visit.read() or b"", {(key,): None for key in _OF_ANY_STOCK})
    return visit.save("removing the stock", {STUDY_FILE: changed})


ROUTES: dict[str, Handler] = {
    "GET stock": show,
    "POST stock": save,
    "POST stock/begin": begin,
    "POST stock/remove": remove,
}
