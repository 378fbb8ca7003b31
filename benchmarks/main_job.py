"""How long the main job takes beside importing its libraries, and how much memory it needs.

Each figure is the median wall time of fresh processes, taken in turns after one run that
compiles. The job is `fishwheel run STUDY`, report and figures included.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IMPORTS = "import pandas, scipy.optimize, matplotlib.pyplot, numba"
FISHWHEEL = [sys.executable, "-m", "fishwheel"]
# ru_maxrss is in bytes on macOS and in kilobytes on Linux.
PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and peak resident megabytes."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{errors.read().decode()}")
    return seconds, usage.ru_maxrss / PER_MEGABYTE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="chatanika")
    parser.add_argument("--refits", type=int, default=1000, help="0 for a study with no fit")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        job = [*FISHWHEEL, "run", options.study, "-o", folder, "--overwrite"]
        commands = {
            "imports": [sys.executable, "-c", IMPORTS],
            "main job": job + (["--bootstrap", str(options.refits)] if options.refits else []),
            "bare Python": [sys.executable, "-c", "pass"],
            "--help": [*FISHWHEEL, "--help"],
        }
        rounds = [
            {name: measure(command) for name, command in commands.items()}
            for _ in range(options.repeats + 1)
        ][1:]
        settings = json.loads(Path(folder, "fishwheel.json").read_text())["settings"]
        figures = len(list(Path(folder).glob("*.svg")))
    seconds = {name: statistics.median(each[name][0] for each in rounds) for name in commands}
    print(f"{options.study}: {figures} figures; " + "; ".join(map(" ".join, settings.items())))
    print(f"{'':12} {'seconds':>8} {'peak MB':>8}")
    for name in commands:
        print(f"{name:12} {seconds[name]:8.3f} {max(each[name][1] for each in rounds):8.0f}")
    for name, baseline in (("main job", "imports"), ("--help", "bare Python")):
        print(f"{name} / {baseline}: {seconds[name] / seconds[baseline]:.1f} (target: at most 10)")


if __name__ == "__main__":
    main()
