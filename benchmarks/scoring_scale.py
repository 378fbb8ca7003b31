"""Time and memory of `fishwheel score` from CSV, at one size and at ten times that size.

    python benchmarks/scoring_scale.py [--respondents 1000] [--output text|json|report]

The cases are the Kenai hierarchy rated by respondents in 14 groups, the same with each respondent
a stakeholder, and ever more issues that all share the same 20 options. Needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from decide.outline import parse_outline
from fishwheel.study.locating import locate_study

COMMAND = [sys.executable, "-c", "from fishwheel.cli.main import main; main()", "score"]


def shared_options(issues):
    """An outline with the same 20 options under each of many issues."""
    lines = ["# Goal"]
    for issue in range(issues):
        lines += [f"- Theme {issue // 10}"] if issue % 10 == 0 else []
        lines += [f"  - Issue {issue}", *(f"    * Option {option}" for option in range(20))]
    return "\n".join(lines)


def write_case(folder, outline, respondents, groups):
    """The outline, and a rating of every item by every respondent."""
    (folder / "outline.md").write_text(outline, encoding="utf-8")
    links = [f'"{parent}","{item}"' for parent, item in parse_outline(outline).outline_order]
    generator = np.random.default_rng(1)
    camps = generator.normal(5.5, 1.5, (3, len(links)))
    with (folder / "answers.csv").open("w", encoding="utf-8") as file:
        file.write("stakeholder,respondent,parent,item,rating\n")
        for person in range(respondents):
            group = person % groups
            ratings = generator.normal(camps[group % 3], 1.5).round().clip(1, 9).astype(int)
            rows = zip(links, ratings.tolist(), strict=True)
            file.writelines(f"Group {group},{person},{link},{rating}\n" for link, rating in rows)
    return respondents * len(links)


def measure(folder, output):
    """CPU seconds and peak megabytes of one run."""
    extra = {"text": [], "json": ["--json"], "report": ["-o", "report"]}[output]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        [*COMMAND, "outline.md", "answers.csv", *extra], cwd=folder, **quiet
    ) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(f"fishwheel score failed with status {status}.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--respondents", type=int, default=1000, help="the smaller size")
    parser.add_argument("--output", choices=["text", "json", "report"], default="report")
    options = parser.parse_args()
    kenai = locate_study("kenai").with_name("hierarchy.md").read_text(encoding="utf-8")
    cases = {
        "Kenai, 14 stakeholders": lambda n: (kenai, n, 14),
        "Kenai, each a stakeholder": lambda n: (kenai, n, n),
        "20 shared options": lambda n: (shared_options(min(n // 12, 900)), 14, 14),
    }
    print(f"{'case':<27}{'answers':>11}{'CPU s':>8}{'peak MB':>9}{'× time':>8}")
    for name, case in cases.items():
        times = []
        for size in (options.respondents, 10 * options.respondents):
            with tempfile.TemporaryDirectory() as folder:
                rows = write_case(Path(folder), *case(size))
                seconds, memory = measure(folder, options.output)
            times.append(seconds)
            print(f"{name:<27}{rows:>11,}{seconds:>8.1f}{memory:>9.0f}{seconds / times[0]:>8.1f}")


if __name__ == "__main__":
    main()
