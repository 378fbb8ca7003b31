"""Labels as people type them: what is shown, and what counts as the same label."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

_PLAIN = str.maketrans("‘’‚‛′`´“”„‟«»‐‑‒–—−", "'" * 7 + '"' * 6 + "-" * 6)
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]"
)


def clean_label(text: str) -> str:
    """The label as it is shown: single plain spaces, and no invisible characters.

    >>> clean_label("  Bank\u00a0 erosion ")
    'Bank erosion'
    """
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def label_key(text: str) -> str:
    """What two spellings of one label share, whatever their case, spaces, quotes and dashes.

    >>> label_key("Owners’  RIGHTS") == label_key("owners' rights")
    True
    """
    return unicodedata.normalize("NFKC", clean_label(text).translate(_PLAIN)).casefold()


def natural_order(label: str) -> tuple[list[str], str]:
    """A sort key that ignores case and puts 2 before 10.

    >>> sorted(["Guide 10", "guide 2"], key=natural_order)
    ['guide 2', 'Guide 10']
    """
    parts = re.split(r"([0-9]+)", label.casefold())
    return [part.zfill(20) if i % 2 else part for i, part in enumerate(parts)], label


def quoted(labels: Iterable[str], *, most: int = 5) -> str:
    """A few labels for a sentence.

    >>> quoted("abcd", most=2)
    '"a", "b" and 2 more'
    """
    rest = iter(labels)
    shown = [f'"{label}"' for label in islice(rest, most)]
    if more := sum(1 for _ in rest):
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
