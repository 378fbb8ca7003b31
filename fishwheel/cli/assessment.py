"""The command that fits a model of the stock."""

from __future__ import annotations

from typing import Any

import click

import fishwheel
from fishwheel.cli.options import level_option, reporting, study_options


@click.command()
@study_options
@level_option
@reporting
def fit(study: str, **options: Any) -> fishwheel.Result:
    """Fit the study's catch-age or production model.

    Gives the stock by year with intervals, the parameters with standard errors, and residuals.

    \b
    Example:
      fishwheel fit chatanika --variant base --level 0.95
    """
    return fishwheel.fit(study, progress=True, **options)
