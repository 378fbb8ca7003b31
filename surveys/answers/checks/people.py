"""Who the replies are from: neutral codes, one spelling for each group, and double replies."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import combinations, count

from surveys.answers.problems import some
from surveys.answers.replies import Sender
from surveys.tables.text import heading_key, label_key

EMAIL = re.compile(r"[^\s@<>(),;]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})+")
IP_ADDRESS = re.compile(
    r"(?<![\w.])(?:\d{1,3}\.){3}\d{1,3}(?!\.?\w)"
    r"|(?<![\w:])(?=(?:[\da-f]{1,4}:){7}|[\da-f:]{2,30}::)[\da-f]{1,4}(?::[\da-f]{0,4}){2,7}(?!\w)",
    re.IGNORECASE,
)
_MOST_COMPARED = 200  # names searched for near twins


def without_addresses(text: str) -> str:
    """The text with any e-mail or IP address taken out.

    >>> without_addresses("Ask pat@example.org")
    'Ask [address removed]'
    """
    return IP_ADDRESS.sub("[address removed]", EMAIL.sub("[address removed]", text))


@dataclass(frozen=True)
class Person:
    """A respondent as the results name them."""

    stakeholder: str
    respondent: str
    source: str


@dataclass(frozen=True)
class People:
    """The respondents, and for each sender a position among them: -1 for an empty reply.

    A sender of higher `turn` replaces the same person's earlier answers to a group of questions.
    """

    persons: list[Person]
    person: list[int]
    turn: list[int]
    warnings: list[str]


def identify(senders: Sequence[Sender], answered: Sequence[bool]) -> People:
    """Merge senders who are one person, and give a number to each who has no typed label."""
    senders = [_private(sender) for sender in senders]
    spelling = _spellings([sender.stakeholder for sender in senders], _group_key)
    senders = [replace(sender, stakeholder=spelling[sender.stakeholder]) for sender in senders]
    respondents = _spellings([sender.respondent or "" for sender in senders], label_key)
    taken = set(respondents.values())
    codes = (str(number) for number in count(1) if str(number) not in taken)
    persons: list[Person] = []
    copies: list[list[int]] = []
    known: dict[tuple[str, ...], int] = {}
    person, turn, empty = [-1] * len(senders), [0] * len(senders), []
    for at, sender in enumerate(senders):
        if sender.respondent is None and not answered[at]:
            empty.append(sender.source)
            continue
        keys = _identities(sender)
        person[at] = next((known[key] for key in keys if key in known), len(persons))
        known.update(dict.fromkeys(keys, person[at]))
        if person[at] == len(persons):
            label = next(codes) if sender.respondent is None else respondents[sender.respondent]
            persons.append(
                Person(sender.stakeholder or f"Respondent {label}", label, sender.source)
            )
            copies.append([])
        copies[person[at]].append(at)
    twice = []
    for position, same in enumerate(copies):
        if len(same) > 1 and senders[same[0]].respondent is None:
            same.sort(key=lambda at: senders[at].saved)
            for order, at in enumerate(same):
                turn[at] = order
            persons[position] = replace(persons[position], source=senders[same[-1]].source)
            twice.append(", then ".join(senders[at].source for at in same[-3:]))
    counted = [senders[same[-1]] for same in copies]
    warnings = [
        *_listed("Left out, as they hold no answers", empty),
        *_listed(
            "A respondent appears twice, with the same reply code or e-mail address, and counts "
            "once; for each group of questions, the reply named last is used",
            twice,
        ),
        *_possible_twins(counted),
        *_near_names(sorted(set(spelling.values()))),
    ]
    return People(persons, person, turn, warnings)


def _private(sender: Sender) -> Sender:
    """Keep an address or the sender's name out of the two labels that the results show."""
    sender = replace(sender, source=without_addresses(sender.source))
    if sender.respondent and without_addresses(sender.respondent) != sender.respondent:
        sender = replace(sender, respondent=None, email=sender.respondent)
    stakeholder = sender.stakeholder
    if without_addresses(stakeholder) != stakeholder:
        email = sender.email or stakeholder
        return replace(sender, stakeholder="", respondent=None, email=email)
    if sender.name and label_key(sender.name) == label_key(stakeholder):
        return replace(sender, stakeholder="")
    return sender


def _identities(sender: Sender) -> list[tuple[str, ...]]:
    if sender.respondent is not None:
        return [(sender.stakeholder, "label", label_key(sender.respondent))]
    marks = (("reply", sender.reply), ("email", label_key(sender.email)))
    return [(sender.stakeholder, kind, mark) for kind, mark in marks if mark]


def _group_key(name: str) -> str:
    return heading_key(name).rstrip(".,; ") or name


def _spellings(names: list[str], key: Callable[[str], str]) -> dict[str, str]:
    """For each name, the commonest way it is written, preferring one with capitals."""
    counts = Counter(names)
    best: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (name.islower(), -counts[name], name)):
        best.setdefault(key(name), name)
    return {name: best[key(name)] for name in counts}


def _possible_twins(senders: list[Sender]) -> Iterator[str]:
    labels = Counter(label_key(sender.respondent or "") for sender in senders)
    personal = 2 * sum(times > 1 for times in labels.values()) <= len(labels)

    def label(sender: Sender) -> str:
        """A label such as 1 or r2 starts afresh in each group, and so names nobody."""
        text = sender.respondent or ""
        return text if personal and re.fullmatch(r"\D{3,}", text) else ""

    marks: dict[str, Callable[[Sender], str]] = {
        "reply code": lambda sender: sender.reply,
        "e-mail address": lambda sender: sender.email,
        "name": lambda sender: sender.name or label(sender),
        "IP address": lambda sender: sender.address,
    }
    told: set[tuple[str, ...]] = set()
    for what, mark in marks.items():
        sharing = defaultdict(list)
        for sender in senders:
            if text := mark(sender):
                sharing[label_key(text)].append(sender.source)
        twins = [t for same in sharing.values() if len(t := tuple(same)) > 1 and t not in told]
        told.update(twins)
        yield from _listed(
            f"A respondent may appear twice, as these replies have the same {what}. All are "
            "counted, so remove any that should not be",
            [" and ".join(same[:4]) for same in twins],
        )


def _near_names(names: list[str]) -> Iterator[str]:
    def numbering(name: str) -> list[str]:
        return re.findall(r"\d+|\b\w{1,3}\b", name.casefold())

    for first, second in combinations(names if len(names) <= _MOST_COMPARED else [], 2):
        if (
            numbering(first) == numbering(second)
            and SequenceMatcher(None, first.casefold(), second.casefold()).ratio() > 0.9
        ):
            yield (
                f'"{first}" and "{second}" count as two stakeholders. If they are one, spell '
                "them alike, or join them under [stakeholders] in a mapping file."
            )


def _listed(finding: str, places: list[str]) -> list[str]:
    return [f"{finding}: {some(places, 5)}."] if places else []
