"""The command that starts the app."""

from pathlib import Path

import click


@click.command()
@click.argument(
    "folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path, file_okay=False)
)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free one]"
)
@click.option("--no-browser", is_flag=True, help="Only print the link.")
def app(folder: Path | None, port: int, no_browser: bool) -> None:
    """Do everything in a browser, and hold a live meeting.

    DIR is a study's folder, or a folder for several studies. By default it is this one if it
    holds a study, and otherwise fishwheel-studies. The app keeps to it.

    \b
    Example:
      fishwheel app my-fishery
    """
    from fishwheel.app.server import serve

    serve(folder, port=port, open_browser=not no_browser)
