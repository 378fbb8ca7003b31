"""The `fishwheel` command: gathers each subject's commands, and words whatever stops them."""

import gc
import io
import os
import sys
from typing import Any, NoReturn

import click

from fishwheel.cli import (
    app,
    assessment,
    comparison,
    decision,
    diagnosis,
    facilitation,
    field,
    forecast,
    forms,
    importing,
    merging,
    pairwise,
    regression,
    reproduction,
    salmon,
    strategies,
    studies,
    yields,
)
from fishwheel.wording import inert

# In the order of --help.
COMMANDS = (
    app.app,
    decision.run,
    studies.init,
    importing.import_assessment,
    studies.check,
    facilitation.score,
    pairwise.pairwise,
    merging.merge,
    forms.questionnaire,
    forms.mapping,
    assessment.fit,
    diagnosis.diagnose,
    comparison.compare,
    yields.per_recruit,
    forecast.forecast,
    strategies.risk,
    strategies.search,
    regression.regress,
    salmon.runs,
    field.estimate,
    reproduction.reproduce,
)
BAD_INPUT = 2
INTERRUPTED = 130
MOST_PROBLEMS = 50


class Toolkit(click.Group):
    """A group of commands that reports problems in words, never as a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\nInterrupted. Earlier results are as they were.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _refuse(f"{place}{error.strerror or error}.")
        except MemoryError:
            _refuse("The computer ran out of memory. Ask for fewer paths, refits or workers.")
        except ValueError as error:
            from assess.errors import ModelError
            from decide.errors import JudgementError
            from surveys.errors import InputError

            if isinstance(error, InputError):
                _refuse(*error.problems)
            if isinstance(error, JudgementError | ModelError):
                _refuse(str(error))
            raise


def _refuse(*problems: str) -> NoReturn:
    if len(problems) == 1:
        lines = [f"Error: {problems[0]}"]
    else:
        lines = [f"Error: {len(problems)} problems need correcting."]
        lines += ["- " + problem.replace("\n", "\n  ") for problem in problems[:MOST_PROBLEMS]]
        if len(problems) > MOST_PROBLEMS:
            lines.append(f"… and {len(problems) - MOST_PROBLEMS} more.")
    click.echo(inert("\n".join(lines)), err=True)
    raise click.exceptions.Exit(BAD_INPUT)


@click.group(cls=Toolkit, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(
    package_name="fishwheel", prog_name="fishwheel", message="%(prog)s %(version)s"
)
def cli() -> None:
    """From a fishery's data and its stakeholders' answers to a decision table.

    STUDY is a study file, a folder holding study.toml, or the name of a bundled study.

    \b
    Example:
      fishwheel app
      fishwheel run chatanika
      fishwheel init blank my-fishery
    """


for command in COMMANDS:
    cli.add_command(command)


def main() -> None:
    """The program's entry point."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console that lacks a letter shows its code instead of stopping the program.
            stream.reconfigure(errors="backslashreplace")
    # Importing the libraries makes many objects and no garbage: collect seldom, and not at exit.
    gc.set_threshold(100_000)
    try:
        cli(prog_name="fishwheel")
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            # Finished work is on disk by now. A plain exit would wait for the chunks in hand,
            # whose compiled code cannot be stopped.
            sys.stdout.flush()
            os._exit(INTERRUPTED)
        raise
    finally:
        gc.freeze()
