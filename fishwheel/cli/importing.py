"""The command that starts a study from another program's assessment."""

from __future__ import annotations

from typing import Any

import click

import fishwheel
from fishwheel.cli.options import reporting


def _numbers(context: click.Context, parameter: click.Parameter, text: str | None) -> Any:
    try:
        return None if text is None else [float(each) for each in text.split(",")]
    except ValueError:
        raise click.BadParameter("write 0.2, or one for each age as in 0.4,0.3,0.2.") from None


@click.command("import")
@click.argument("source", type=click.Path(readable=False))
@click.argument("folder", metavar="DIR", type=click.Path(readable=False))
@click.option(
    "--year",
    type=int,
    metavar="YEAR",
    help="The first year to project.  [default: the one after the last catch]",
)
@click.option(
    "--natural-mortality",
    callback=_numbers,
    metavar="M",
    help="If the source lacks it: one rate, or one for each age with commas between.",
)
@click.option(
    "--spawning-time",
    type=float,
    metavar="SHARE",
    help="If the source lacks it: how much of the year passes before spawning, 0 to 1.",
)
@click.option(
    "--mean-f-ages",
    type=int,
    nargs=2,
    metavar="FIRST LAST",
    help="The ages over which F is averaged.  [default: the source's]",
)
@reporting
def import_assessment(**options: Any) -> fishwheel.Result:
    """Write a study to DIR from another program's assessment.

    SOURCE is a Stock Synthesis Report.sso, an ASAP .rdat file, an FLStock as a long
    table, or a folder of ICES TAF or SAM tables.

    \b
    Example:
      fishwheel import Report.sso my-stock
    """
    return fishwheel.import_assessment(**options)
