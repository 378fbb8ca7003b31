"""The files that a facilitator asks for: questionnaires to send out, and mappings to fill in."""

from collections.abc import Sequence
from pathlib import Path

from decide.hierarchy import Hierarchy
from fishwheel.analyses.forms import issue_ranges
from fishwheel.audit import Audit
from fishwheel.files import write_whole
from fishwheel.inputs.forms.earlier import group_figures
from fishwheel.inputs.forms.export import draft_for
from fishwheel.inputs.forms.findings import form_warnings
from fishwheel.inputs.forms.subject import load_subject, read_introduction, refuse_overwriting
from fishwheel.reports.forms import form_format, form_method, mapping_result, questionnaire_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import StudyLike
from surveys.errors import InputError
from surveys.questionnaires.questions import Briefing, build_questionnaire
from surveys.questionnaires.wording import load_wording
from surveys.tables.frames import TableLike, listed
from surveys.tables.text import clean_label


def questionnaire(
    hierarchy: Hierarchy | StudyLike,
    output: str | Path,
    *,
    pairs: bool = False,
    short: bool = False,
    points: bool = False,
    xlsform: bool = False,
    stakeholders: Sequence[str] = (),
    language: str | Path = "en",
    introduction: str | Path = "",
    return_to: str = "",
    round: int = 1,
    before: TableLike | Sequence[TableLike] = (),
    variant: str | None = None,
    overwrite: bool = False,
) -> Result:
    """Write a questionnaire: a workbook (.xlsx), a web form (.html) or a list of questions (.txt).

    `hierarchy` is an outline, or a study, whose form shows each measure's worst and best. It asks
    for ratings from 1 to 9, for `points`, or with `pairs` for comparisons; `short` asks only a
    connected set of about 3n/2 of them. `xlsform` makes the .xlsx file one for KoboToolbox and ODK.
    `language` is "en", "es", "fr" or a file of wording, which an output ending in .toml starts.
    A later `round` shows what the group said in the study's answers, or in those given as `before`.
    The table `questions` lists what is asked.
    """
    path = Path(output)
    data, result = made_form(
        hierarchy,
        path,
        pairs=pairs,
        short=short,
        points=points,
        xlsform=xlsform,
        stakeholders=stakeholders,
        language=language,
        introduction=introduction,
        return_to=return_to,
        round=round,
        before=before,
        variant=variant,
    )
    refuse_overwriting(path, Audit(inputs=result.inputs, private_inputs=result.private_inputs))
    write_whole(path, data, overwrite=overwrite)
    return result


def made_form(
    hierarchy: Hierarchy | StudyLike,
    path: Path,
    *,
    pairs: bool,
    short: bool,
    points: bool,
    xlsform: bool,
    stakeholders: Sequence[str],
    language: str | Path,
    introduction: str | Path,
    return_to: str,
    round: int,
    before: TableLike | Sequence[TableLike] = (),
    variant: str | None = None,
) -> tuple[bytes, Result]:
    """What `questionnaire` would write to `path`, and what it would say."""
    method = form_method(pairs=pairs or short, points=points)
    render, next_step = form_format(path, xlsform=xlsform, method=method)
    subject, wording = load_subject(hierarchy, variant), load_wording(language)
    opening, read = read_introduction(introduction)
    figures, earlier = group_figures(subject, round, listed(before, "before"))
    audit = subject.audit + read + earlier + Audit(inputs=(wording.path,) if wording.path else ())
    ranges = issue_ranges(subject, wording)
    briefing = Briefing(wording, opening, clean_label(return_to), ranges, round, figures)
    asked = build_questionnaire(
        subject.asked, method=method, short=short, stakeholders=stakeholders, briefing=briefing
    )
    audit = audit.noting(form_warnings(subject, asked, short=short))
    return render(asked), questionnaire_result(
        asked, path=path, next_step=next_step, of_study=subject.study is not None, audit=audit
    )


def mapping(
    hierarchy: str | Path | Hierarchy, export: TableLike, output: str | Path | None = None
) -> Result:
    """Write a draft of the file that says how to read a survey's export; never over another.

    By default it goes beside the export, where `score` finds it. The table `unsettled` lists what
    is unclear. Check each line of the file, then set `confirmed = true`.
    """
    draft = draft_for(hierarchy, export)
    path = Path(output) if output else draft.beside
    if path is None:
        raise InputError.of("A DataFrame has no folder for its mapping.", 'Give output="map.toml".')
    if path.is_file():
        raise InputError.at(
            path, "this file already exists.", "Edit it, or delete it to start again."
        )
    write_whole(path, draft.text.encode(), overwrite=False)
    return mapping_result(draft, path=path)
