"""The study's files, and each one by itself."""

from fishwheel.app.screens.files import changing, listing, viewing
from fishwheel.app.visit import Handler

ROUTES: dict[str, Handler] = {
    "GET files": listing.show,
    "POST files": changing.drop_in,
    "GET file": viewing.show,
    "GET file/download": viewing.send,
    "POST file/cells": changing.save_cells,
    "POST file/text": changing.save_text,
    "POST file/replace": changing.replace,
    "POST file/sheets": changing.choose_sheets,
    "POST file/remove": changing.remove,
}
