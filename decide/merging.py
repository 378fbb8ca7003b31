"""Stakeholders' own outlines merged into one, with the labels that may mean the same."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from decide.hierarchy import Hierarchy
from decide.labels import label_key

_ALIKE = 0.82
_COMMON = (
    50  # a word start in more labels than this says little, and would cost pairs by the square
)


@dataclass(frozen=True, eq=False)
class Merged:
    """The union of the outlines, who named each link, and where they could not all be followed."""

    hierarchy: Hierarchy
    named_by: Mapping[tuple[str, str], tuple[int, ...]]  # positions among the outlines
    conflicts: tuple[tuple[int, str], ...]  # an outline's position, and what became of its item


def merge_outlines(outlines: Sequence[Hierarchy], *, goal: str | None = None) -> Merged:
    """Every issue and option of every outline, under the first one's goal unless one is given.

    Labels that differ only in case, spacing or quotes are one. An issue keeps the parent that it
    first had; an option keeps every parent.
    """
    goal = goal or outlines[0].goal
    spelled = {label_key(goal): goal}
    for outline in outlines:
        for issue in outline.issues:
            spelled.setdefault(label_key(issue), issue)
    issue_keys = set(spelled)
    homes: dict[str, str] = {goal: ""}
    named_by: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)
    options, conflicts = set(), []
    for position, outline in enumerate(outlines):
        for above, typed in outline.outline_order:
            parent = goal if above == outline.goal else spelled[label_key(above)]
            if outline.is_option(typed):
                label = typed
                while label_key(label) in issue_keys:
                    label += " (option)"
                if label != typed:
                    conflicts.append(
                        (position, f'"{typed}" is also an issue; it is now "{label}".')
                    )
                child = spelled.setdefault(label_key(label), label)
                options.add(child)
            elif (child := spelled[label_key(typed)]) == goal:
                conflicts.append((position, f'the issue "{typed}" is the merged goal itself.'))
                continue
            elif homes.setdefault(child, parent) != parent:
                moved = f'"{child}" is under "{parent}" here, but stays under "{homes[child]}".'
                conflicts.append((position, moved))
                parent = homes[child]
            named_by[parent, child][position] = None
    return Merged(
        Hierarchy.from_links(goal, named_by, options=options),
        {link: tuple(positions) for link, positions in named_by.items()},
        tuple(dict.fromkeys(conflicts)),
    )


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
