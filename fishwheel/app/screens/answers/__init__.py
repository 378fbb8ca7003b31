"""The Answers screen: forms to send out, the files that come back, and how they count."""

from fishwheel.app.screens.answers import files, forms, page, settling, voices
from fishwheel.app.visit import Handler

ROUTES: dict[str, Handler] = {
    "GET answers": page.show,
    "POST answers/form": forms.make,
    "POST answers/add": files.add,
    "POST answers/remove": files.remove,
    "POST answers/real": files.drop_invented,
    "POST answers/labels": files.match_labels,
    "POST answers/voices": voices.save,
    "GET answers/settle": settling.show,
    "POST answers/settle": settling.confirm,
}
