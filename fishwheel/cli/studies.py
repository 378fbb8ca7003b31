"""The commands that start and check a study."""

from __future__ import annotations

from pathlib import Path

import click

import fishwheel
from fishwheel.cli.options import complete_starting_point, reporting, study_argument, variant_option
from fishwheel.wording import inert


@click.command()
@click.argument("name", shell_complete=complete_starting_point)
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, readable=False))
def init(name: str, folder: Path) -> None:
    """Copy a template or a bundled study to DIR, to edit.

    NAME is blank (strategies and stakeholders, for a stock whose numbers you have),
    catch-age (the same, with the stock fitted to catches and surveys), production
    (catch and effort, with no ages), sport-fishery (bag, length and season limits),
    or a bundled study such as chatanika.

    \b
    Example:
      fishwheel init blank my-fishery
    """
    path = fishwheel.init(name, folder)
    typed = f'"{folder}"' if " " in str(folder) else folder
    click.echo(inert(f"Wrote {path}. Edit it, then:"))
    click.echo(inert(f"  fishwheel check {typed}\n  fishwheel run {typed}"))


@click.command()
@study_argument
@variant_option
@reporting
def check(study: str, variant: str | None) -> fishwheel.Result:
    """List every problem in a study and the files it names.

    Nothing is fitted or simulated. Every variant is checked unless one is named.

    \b
    Example:
      fishwheel check chatanika
    """
    return fishwheel.check(study, variant=variant)
