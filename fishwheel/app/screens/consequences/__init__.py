"""The consequence table, and the measure that stands for each issue."""

from starlette.responses import Response

from fishwheel.app.screens.consequences import choices, measures, table
from fishwheel.app.screens.consequences.situation import Situation
from fishwheel.app.visit import Handler, Visit


def show(visit: Visit) -> Response:
    study = Situation(visit)
    return visit.page(
        "consequences.html",
        study=study,
        beginning=table.beginning(study),
        offered=choices.offered(study),
        not_offered=choices.not_offered(study),
        rows=measures.rows(study),
    )


ROUTES: dict[str, Handler] = {
    "GET consequences": show,
    "POST consequences": table.save,
    "POST measures": measures.save,
}
