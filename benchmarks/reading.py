"""Time and peak memory of reading a five-column CSV, at sizes ten times apart.

Run: python benchmarks/reading.py [LARGEST NUMBER OF ROWS]
"""

import multiprocessing
import random
import resource
import sys
import tempfile
import time
from pathlib import Path

from surveys.tables.table import read_table

LABELS = ("stakeholder", "respondent", "parent", "item")
KINDS = ("labels", "numbers", "decimal commas")


def write(path: Path, kind: str, rows: int) -> None:
    """Answers with long repeated labels, or numbers that all differ."""
    chance = random.Random(1)
    with path.open("w", encoding="utf-8") as stream:
        separator = ";" if kind == "decimal commas" else ","
        stream.write(separator.join([*LABELS, "rating"]) + "\n")
        for row in range(rows):
            if kind == "labels":
                line = (
                    f"Association {row % 17},person {row // 100},A fishery that lasts {row % 10},"
                    f"Limit the number of guides {row % 100},{chance.randint(1, 9)}"
                )
            else:
                line = separator.join(f"{1000 * chance.random():.5f}" for _ in range(5))
            stream.write((line.replace(".", ",") if separator == ";" else line) + "\n")


def measure(path: Path, kind: str) -> tuple[float, float]:
    """CPU seconds to read every column, and the process's peak memory in MB."""
    start = time.process_time()
    table = read_table(path, required=[*LABELS, "rating"])
    read = table.text if kind == "labels" else table.numbers
    columns = [*map(read, LABELS), table.numbers("rating")]
    assert all(len(column) == len(table) for column in columns)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


def main(largest: int) -> None:
    print(f"{'content':<15}{'rows':>11}{'file MB':>9}{'CPU s':>8}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for kind in KINDS:
            for rows in (largest // 10, largest):
                write(path, kind, rows)
                with multiprocessing.get_context("spawn").Pool(1) as fresh:
                    seconds, peak = fresh.apply(measure, (path, kind))
                size = path.stat().st_size / 1e6
                print(f"{kind:<15}{rows:>11,}{size:>9.0f}{seconds:>8.2f}{peak:>9.0f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2_000_000)
