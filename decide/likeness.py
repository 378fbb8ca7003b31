"""Labels that are spelled so alike that they may mean the same."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from decide.labels import label_key

_ALIKE = 0.82
_COMMON = 50  # a word start in more labels than this says little, and costs pairs by the square


def near_duplicates(labels: Sequence[str]) -> list[tuple[str, str, float]]:
    """Pairs of labels that may be one thing, with their likeness from 0 to 1, most alike first.

    Spelling, accents, punctuation and the order of words are looked through; meaning is not.
    Labels with different numbers in them are never paired.

    >>> near_duplicates(["Bank erosion", "Cap at 50", "Erosion, bank", "Cap at 65"])
    [('Bank erosion', 'Erosion, bank', 1.0)]
    """
    words = [_words(label) for label in labels]
    seen: dict[tuple[str, ...], list[int]] = defaultdict(list)
    pairs = []
    for position, own in enumerate(words):
        numbers = sorted(word for word in own if word.isdigit())
        keys = {(*numbers, end) for word in own for end in (word[:3], word[-3:])}
        shared = Counter(other for key in sorted(keys) for other in seen[key][-_COMMON:])
        for other, _ in shared.most_common(10):
            if (likeness := _likeness(words[other], own)) >= _ALIKE:
                pairs.append((labels[other], labels[position], likeness))
        for key in keys:
            seen[key].append(position)
    return sorted(pairs, key=lambda pair: -pair[2])


def _words(label: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", label_key(label))
    return re.findall(r"\d+|[^\W\d]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _likeness(first: list[str], second: list[str]) -> float:
    matchers = (
        SequenceMatcher(None, "".join(a), "".join(b), autojunk=False)
        for a, b in ((first, second), (sorted(first), sorted(second)))
    )
    return max((m.ratio() for m in matchers if m.quick_ratio() >= _ALIKE), default=0.0)
