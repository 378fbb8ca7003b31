"""How soon the app ranks a changed Chatanika strategy again, beside `fishwheel run`.

The real server is driven over loopback, without a browser or the checks that its pages ask for
in the background. The clock runs from the save to the page that shows the new ranking, and on
until the report is made. Each figure is the median of turns taken with the command, whose tables
from the same folder must be the same.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

FISHWHEEL = [sys.executable, "-m", "fishwheel"]


def wait_out(client: httpx.Client, phase: str) -> None:
    while (now := client.get("results/progress", params={"phase": phase}).json()["phase"]) == phase:
        pass
    if now == "failed":
        sys.exit("The run failed.")


def through_app(client: httpx.Client, study: Path, rate: str) -> tuple[float, float]:
    """Seconds until the ranking shows, and until the report is ready."""
    text = (study / "study.toml").read_text(encoding="utf-8")
    changed = re.sub(r"(?m)^rate = [\d.]+$", f"rate = {rate}", text, count=1)
    page = client.get("file", params={"name": "study.toml"}).text
    seen = json.loads(re.search("data-seen='(.*?)'", page)[1])
    start = time.perf_counter()
    saved = client.post("file/text", json={"name": "study.toml", "text": changed, "seen": seen})
    if saved.json().get("message") != "Saved.":
        sys.exit(f"The strategy was not saved: {saved.text}")
    client.post("results/run", json={}).raise_for_status()
    wait_out(client, "running")
    if "Recommended strategy" not in client.get("results").text:
        sys.exit("The page shows no ranking.")
    ranked = time.perf_counter() - start
    wait_out(client, "writing")
    return ranked, time.perf_counter() - start


def by_command(study: Path, output: Path) -> float:
    start = time.perf_counter()
    command = [*FISHWHEEL, "run", str(study), "-o", str(output), "--overwrite"]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def tables(folder: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in folder.glob("*.csv")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        study, output = Path(folder, "study"), Path(folder, "command")
        subprocess.run([*FISHWHEEL, "init", "chatanika", study], check=True, capture_output=True)
        by_command(study, output)  # compiles, if need be
        command = [*FISHWHEEL, "app", str(study), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                link = f"{server.stdout.readline().strip()}study/~/"
                client = httpx.Client(base_url=link, timeout=600, trust_env=False)
                first, turns = through_app(client, study, "0.149"), []
                for turn in range(options.repeats):
                    rate = f"{0.14 - turn / 1000:.3f}"
                    turns.append((*through_app(client, study, rate), by_command(study, output)))
                    if tables(study / "results") != tables(output):
                        sys.exit("The app's tables differ from the command's.")
            finally:
                server.kill()
    ranked, reported, whole = map(statistics.median, zip(*turns, strict=True))
    print(f"fishwheel run                {whole:6.2f} s")
    print(f"app, first ranking           {first[0]:6.2f} s")
    print(f"app, changed and re-ranked   {ranked:6.2f} s  {ranked / whole:.2f} (target: under 1/3)")
    print(f"app, until the report too    {reported:6.2f} s  {reported / whole:.2f}")
    print("Every table was the same as the command's, byte for byte.")


if __name__ == "__main__":
    main()
