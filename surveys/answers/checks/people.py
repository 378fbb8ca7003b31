"""Who the replies are from: neutral codes, one spelling for each group, and double replies."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import combinations, count

from surveys.answers.checks.identity import by_person, replaced
from surveys.answers.checks.rounds import first_replies, regrouped, strangers
from surveys.answers.privacy import Censor
from surveys.answers.replies import Sender
from surveys.findings import Finding, some
from surveys.tables.text import heading_key, label_key

_MOST_COMPARED = 200  # names searched for near twins


@dataclass(frozen=True)
class Person:
    """A respondent as the results name them, in one round."""

    stakeholder: str
    respondent: str
    sender: Sender  # of the reply that counts


@dataclass(frozen=True)
class Naming:
    """The way from what people typed to what the results may show."""

    groups: Mapping[str, str]
    censor: Censor

    def stakeholder(self, typed: str) -> str:
        """The results' name for a stakeholder, however spelled or hidden; else the text itself."""
        return self.groups.get(_group_key(typed), typed)


@dataclass(frozen=True)
class People:
    """The respondents, and for each sender a position among them: -1 if empty or replaced.

    A sender of higher `turn` replaces the same person's earlier answers to a group of questions.
    """

    persons: list[Person]
    person: list[int]
    turn: list[int]
    naming: Naming
    warnings: list[str]


def identify(senders: Sequence[Sender], answered: Sequence[bool]) -> People:
    """Merge senders who are one person, and number those who have no label that may be shown."""
    censor, senders = Censor(_personal_names(senders)), regrouped(senders)
    spelling = _spellings([sender.stakeholder for sender in senders], _group_key)
    senders = [replace(sender, stakeholder=spelling[sender.stakeholder]) for sender in senders]
    hidden = _hidden_groups(senders, censor)
    empty = [at for at, s in enumerate(senders) if s.respondent is None and not answered[at]]
    # A form that was cleared and saved again withdraws its answers.
    copies = by_person(senders, {at for at in empty if not senders[at].asked})
    void = replaced(senders, copies).union(empty)
    twice = [
        ", then ".join(senders[at].source for at in same[-3:])
        for same in copies
        if len(same) > 1 and senders[same[0]].respondent is None
    ]
    copies = [kept for same in copies if (kept := [at for at in same if at not in void])]
    typed = _spellings([sender.respondent or "" for sender in senders], label_key)
    # A sender of no group becomes "Respondent 1", which must not be a stakeholder already.
    claimed = re.findall(r"(?m)^respondent(\d+)$", "\n".join(map(_group_key, spelling)))
    codes = _numbered("", [*typed.values(), *claimed])
    persons = []
    person, turn = [-1] * len(senders), [0] * len(senders)
    counting = [senders[same[-1 if senders[same[0]].respondent is None else 0]] for same in copies]
    firsts, labels = first_replies(counting), {}
    for position, (same, sender) in enumerate(zip(copies, counting, strict=True)):
        for order, at in enumerate(same):
            person[at], turn[at] = position, order if sender.respondent is None else 0
        if (first := firsts[position]) not in labels:
            label = typed[counting[first].respondent or ""]
            unfit = counting[first].respondent is None or censor.objects_to(label)
            labels[first] = next(codes) if unfit else label
        label = labels[first]
        group = hidden.get(sender.stakeholder, sender.stakeholder)
        persons.append(Person(group or f"Respondent {label}", label, sender))
    warnings = [
        *_listed("Left out, as they hold no answers", [senders[at].source for at in empty]),
        *_listed(
            "A respondent appears twice, with the same reply code or e-mail address, and counts "
            "once; the reply named last is used",
            twice,
            'If two people shared a form, give one of the files another "reply" code.'
            if any(senders[at].asked and not senders[at].vouched for at in void - set(empty))
            else "",
        ),
        *_listed(
            "These replies of a later round match nobody's earlier one, so they replace nothing "
            "and count as newcomers'",
            list(strangers(counting, firsts)),
            "If someone answered again on another device, remove their earlier reply."
            if any(sender.meeting for sender in counting)
            else "If someone answered again, give both replies the same name or respondent.",
        ),
        *_possible_twins([counting[first] for first in labels]),
        *_near_names(sorted(set(spelling.values()) - hidden.keys())),
        *_hidden_notes(persons, hidden),
    ]
    groups = {_group_key(name): hidden.get(name, name) for name in spelling.values() if name}
    return People(persons, person, turn, Naming(groups, censor), warnings)


def _personal_names(senders: Sequence[Sender]) -> set[str]:
    """The names given, but for a group's name that one of its several members signed with."""
    named = {(_group_key(s.stakeholder), _group_key(s.name)) for s in senders if not s.filed}
    groups = {group for group, name in named if name != group}
    return {sender.name for sender in senders if _group_key(sender.name) not in groups}


def _hidden_groups(senders: Sequence[Sender], censor: Censor) -> dict[str, str]:
    """A neutral name for each stakeholder whose own may give a person away."""
    typed = {sender.stakeholder for sender in senders if not sender.filed}
    names = dict.fromkeys(sender.stakeholder for sender in senders if sender.stakeholder)
    hidden = [name for name in names if name not in typed or censor.objects_to(name)]
    return dict(zip(hidden, _numbered("Group ", typed), strict=False))


def _hidden_notes(persons: list[Person], hidden: dict[str, str]) -> Iterator[str]:
    causes = {
        True: "Numbered, as a file's name may be a person's. To name one, write a line "
        '"Stakeholder: Guides" above its matrices',
        False: "Numbered, as the stakeholder's name holds a person's name or address. To rename "
        "one, use [stakeholders] in a mapping file",
    }
    firsts = {who.stakeholder: who for who in persons[::-1] if who.sender.stakeholder in hidden}
    for filed, cause in causes.items():
        own = [who for who in reversed(firsts.values()) if who.sender.filed == filed]
        yield from _listed(cause, [f"{who.stakeholder} is {who.sender.source}" for who in own])


def _numbered(prefix: str, taken: Iterable[str]) -> Iterator[str]:
    keys = set(map(_group_key, taken))
    return (name for number in count(1) if _group_key(name := f"{prefix}{number}") not in keys)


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
        return text if personal and re.fullmatch(r"\D{3,}|.+@.+", text) else ""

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


def _listed(finding: str, places: list[str], fix: str = "") -> list[str]:
    return [Finding(f"{finding}: {some(places, 5)}.", fix)] if places else []
