"""Finding a file and getting its bytes."""

from pathlib import Path

from surveys.confinement import check_reach
from surveys.errors import InputError, suggest
from surveys.tables import limits


def split_sheet(path: str | Path, sheet: str | None = None) -> tuple[Path, str | None]:
    """The file and the sheet of `book.xlsx#Sheet`; a file really so named stays whole.

    >>> split_sheet("book.xlsx#Catch")[1]
    'Catch'
    """
    text = str(path)
    if "#" not in text or _is_file(Path(text)):
        return Path(text), sheet
    cuts = [at for at, letter in enumerate(text) if letter == "#"]
    found = [at for at in cuts if _is_file(Path(text[:at]))]
    likely = found or [at for at in cuts if Path(text[:at]).suffix]
    if not likely:
        return Path(text), sheet
    return Path(text[: likely[0]]), sheet or text[likely[0] + 1 :] or None


def read_bytes(path: Path) -> bytes:
    """The whole of a file that is within the size limit."""
    check_reach(path)
    try:
        if path.is_dir():
            raise InputError.at(path, "this is a folder.", "Name a file in it.")
        size = path.stat().st_size
        limits.check_size(path.name, size)
        with path.open("rb") as stream:
            data = stream.read(size or limits.MAX_BYTES + 1)  # a pipe reports no size
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError.at(path, "there is no such file.", _nearest_file(path)) from None
    except PermissionError:
        raise InputError.at(
            path, "the file cannot be opened.", "Close it in Excel, or check its permissions."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError.at(
            path, f"the file cannot be read ({error}).", "Check its name."
        ) from None
    limits.check_size(path.name, len(data))
    return data


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _nearest_file(path: Path) -> str:
    try:
        advice = suggest(path.name, [entry.name for entry in path.parent.iterdir()])
    except OSError:
        advice = ""
    return advice if advice.startswith("Did") else "Check its name and folder."
