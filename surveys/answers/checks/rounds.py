"""Rounds of asking: who answered again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from surveys.answers.replies import Sender
from surveys.tables.text import label_key


def regrouped(senders: Sequence[Sender]) -> list[Sender]:
    """The senders, each saved form under the group that its author named in their last round."""
    forms = sorted((s for s in senders if s.vouched and s.reply), key=lambda s: (s.round, s.saved))
    last = {form.reply: form for form in forms}
    return [
        replace(sender, stakeholder=later.stakeholder)
        if sender.asked and (later := last.get(sender.reply)) and later.round > sender.round
        else sender
        for sender in senders
    ]


def first_replies(senders: Sequence[Sender]) -> list[int]:
    """Given one sender for each person and round, the position of the same person's first.

    Within a stakeholder, a person is known again by a label, reply code, address or name. Failing
    that, a stakeholder's only reply follows its only earlier one, unless two names tell them apart.
    Within one meeting only the code counts, as anyone in the room can give another's name.
    """
    first = list(range(len(senders)))
    groups: dict[str, dict[int, list[int]]] = {}
    for at, sender in enumerate(senders):
        groups.setdefault(sender.stakeholder, {}).setdefault(sender.round, []).append(at)
    for stakeholder, rounds in groups.items():
        known: dict[tuple[str, str], set[int]] = {}
        people: set[int] = set()
        attended: dict[str, set[int]] = defaultdict(set)
        for _, replies in sorted(rounds.items()):
            free = set(people)
            for kind in ("name", "reply", "email") if people else ():
                for at in replies:
                    fitting = known.get((kind, _marks(senders[at])[kind]), set()) & free
                    if kind != "reply" and senders[at].meeting:
                        fitting -= attended[senders[at].meeting]
                    if first[at] == at and len(fitting) == 1:
                        first[at] = fitting.pop()
                        free.remove(first[at])
            if stakeholder and len(free) == len(people) == len(replies) == 1:
                (earlier,), (later,) = free, replies
                named = all(_marks(senders[at])["name"] for at in (earlier, later))
                if not named and earlier not in attended[senders[later].meeting]:
                    first[later] = earlier
            for at in replies if len(rounds) > 1 else ():
                people.add(first[at])
                if senders[at].meeting:
                    attended[senders[at].meeting].add(first[at])
                for mark in _marks(senders[at]).items():
                    known.setdefault(mark, set()).update([first[at]] if mark[1] else [])
    return first


def strangers(senders: Sequence[Sender], first: Sequence[int]) -> Iterator[str]:
    """The later replies that follow nobody's, beside earlier ones that they may mean to replace."""
    last: dict[int, int] = {}
    for sender, person in zip(senders, first, strict=True):
        last[person] = max(last.get(person, 0), sender.round)
    oldest: dict[str, int] = {}
    for person, round_ in last.items():
        group = senders[person].stakeholder
        oldest[group] = min(oldest.get(group, round_), round_)
    for person in last:
        if senders[person].round > oldest[senders[person].stakeholder]:
            yield senders[person].source


def _marks(sender: Sender) -> dict[str, str]:
    name = label_key(sender.respondent or sender.name)
    return {"name": name, "reply": sender.reply, "email": label_key(sender.email)}
