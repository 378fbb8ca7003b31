"""Install fishwheel into .venv beside this file, then run it or its tests.

    python3 start.py run chatanika      any fishwheel command
    python3 start.py test               the tests; further words go to pytest

It needs only Python and pip, and leaves the system's Python untouched.
"""

import hashlib
import os
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
HOME = PROJECT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)


def install(extras: str) -> None:
    """Install the project, unless it is already there as pyproject.toml now describes it."""
    wanted = (PROJECT / "pyproject.toml").read_bytes() + f"{PROJECT}{extras}".encode()
    receipt = HOME / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if receipt.exists() and PYTHON.exists():
        return
    print(f"Installing fishwheel into {HOME}. This takes a minute or two.", file=sys.stderr)
    # Debian's Python cannot put pip into a new environment, but its own pip can fill one.
    own_pip = find_spec("ensurepip") is not None
    if not PYTHON.exists():
        venv.create(HOME, with_pip=own_pip, symlinks=os.name != "nt", clear=True)
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    options = ["--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
    if subprocess.call([*pip, "install", *options], cwd=PROJECT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's reason is above.")
    receipt.touch()


def main(words: list[str]) -> int:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"fishwheel needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if words[:1] == ["test"]:
        install("[test]")
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
        return subprocess.call([PYTHON, "-m", "pytest", *workers, *words[1:]], cwd=PROJECT)
    install("")
    return subprocess.call([PYTHON.with_name("fishwheel"), *words])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
