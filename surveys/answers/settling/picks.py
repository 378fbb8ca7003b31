"""One thing to settle about an export, with the choices and our guess."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from surveys.answers.coding import number_in

Topic = Literal["people", "columns", "answers"]
NONE = "none"  # the choice of no column, no question or no answer


class Choice(NamedTuple):
    value: str
    words: str
    group: str = ""


@dataclass(frozen=True)
class Pick:
    """`chosen` is empty while there is neither a pick nor a guess. With no choices, it is typed."""

    key: str
    topic: Topic
    subject: str
    choices: Sequence[Choice]
    chosen: str
    is_guess: bool
    samples: str
    is_doubt: bool  # or else the file settles it, though it may be overruled
    part_of: str  # the key of the pick that this is a detail of
    note: str
    by_order: bool  # the guess rests on nothing but the order of the columns


@dataclass
class Picker:
    """Answers each question with what was picked, or else with the guess, and keeps the list."""

    given: Mapping[str, str]
    picks: dict[str, Pick] = field(default_factory=dict)

    def ask(
        self,
        key: str,
        topic: Topic,
        subject: str,
        choices: Sequence[Choice],
        guess: str,
        *,
        answers: Iterable[str] = (),
        is_doubt: bool = True,
        part_of: str = "",
        note: str = "",
        by_order: bool = False,
    ) -> str:
        """The choice. A key is asked once, so one choice serves every column that shares it."""
        if key not in self.picks:
            values, picked = {choice.value for choice in choices}, self.given.get(key, "")
            is_picked = picked in values if choices else bool(picked)
            chosen = picked if is_picked else guess if guess in values or not choices else ""
            shown = samples(answers)
            self.picks[key] = Pick(
                key,
                topic,
                subject,
                choices,
                chosen,
                not is_picked,
                shown,
                is_doubt,
                part_of,
                note,
                by_order and not is_picked,
            )
        return self.picks[key].chosen


def in_order(texts: Iterable[str]) -> list[str]:
    """Each once: numbers rising, and then words."""
    numbers = {text: number_in(text) for text in texts}
    return sorted(numbers, key=lambda text: (numbers[text] is None, numbers[text] or 0, text))


def samples(texts: Iterable[str]) -> str:
    """Some of a column's answers, with both ends of a scale.

    >>> samples(map(str, range(17, 0, -1)))
    '1, 2, 3, 4, 5 … 17'
    """
    shown = [text[:40] for text in in_order(list(texts)[:200])]
    return ", ".join(shown) if len(shown) <= 8 else f"{', '.join(shown[:5])} … {shown[-1]}"
