"""What an export's answers stand for. Each is asked once, whichever columns have it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from statistics import fmean
from typing import Any

from surveys.answers.coding import coded_ratio, degree_in, is_blank, number_in, strength_words
from surveys.answers.exports.fields import Field
from surveys.answers.exports.interpretation import Interpretation
from surveys.answers.mapping import FULL_SCALE
from surveys.answers.settling.guesses import filled_with, is_reversed
from surveys.answers.settling.picks import NONE, Choice, Picker, in_order
from surveys.tables.text import label_key

EACH = Choice("each", "Something else: I will say what each number means")
POSITIONS = {
    len(c): c for c in ((5, 3, 1, 3, 5), (7, 5, 3, 1, 3, 5, 7), FULL_SCALE[::2], FULL_SCALE)
}
_NO_ANSWER = Choice(NONE, "No answer")
_TIMES = [Choice(str(n), f"{n} times as much") for n in range(2, 10)]
_MEANINGS = {
    "rating": [Choice(str(n), f"A rating of {n}") for n in range(1, 10)],
    "strength": [Choice("1", "Equal"), *_TIMES],
    "comparison": [
        *(Choice(n, f"The first item, {words}") for n, words, _ in reversed(_TIMES)),
        Choice("1", "Equal"),
        *(Choice(f"1/{n}", f"The second item, {words}") for n, words, _ in _TIMES),
    ],
}
_SIDES = [Choice("a", "The first item"), Choice("b", "The second item"), Choice("equal", "Equal")]
# Only guesses, which a person confirms. The first that fits is taken.
_USUAL_WORDS = {
    "rating": {
        r"not .*at all|strongly (disagree|oppose)|very (unimportant|low)": "1",
        r"not|slightly|little|low|unimportant|disagree|oppose": "3",
        r"extremely|essential|strongly|very high": "9",
        r"neutral|neither|moderately|somewhat|medium": "5",
        r"very|high|agree|support|important": "7",
    },
    "strength": {r"very much|far": "7", r"much|a lot": "5", r"a little|a bit|somewhat": "3"},
}
_MOST = 60  # different answers that are asked about at once


@dataclass
class Scales:
    """Asks what `read` cannot tell, and gathers the keys of a mapping file that say it."""

    read: Interpretation
    picker: Picker
    is_listed: bool  # some columns' questions were picked, so the file was not read as it stood
    keys: dict[str, Any] = field(default_factory=dict)

    def settle_numbers(self) -> None:
        """Bare numbers, as comparisons, as strengths and as ratings."""
        questions = self.read.fields.questions
        pairs = [found for found in questions if found.question.other]
        if numbers := self._numbers(t for f in pairs for c in f.strength for t in c.answers):
            self._strengths(numbers)
        if numbers := self._numbers(t for f in pairs if not f.strength for t in f.column.answers):
            self._comparisons(numbers)
        # A mapping's values hold for every column, so ratings are rescaled only where all are such.
        if not pairs and (numbers := self._numbers(t for f in questions for t in f.column.answers)):
            self._ratings(numbers)

    def settle_the_rest(self) -> None:
        """Each answer that is still not understood, and which way round left and right were."""
        if self.read.decoder.by_position:
            sides = [Choice("a", "The item that the heading names first"), Choice("b", "The other")]
            if self._ask("side left", "“Left” or “first”", sides, "a", (), False) == "b":
                self.keys["sides"] = {"a": ["right", "second"], "b": ["left", "first"]}
        for unread in sorted(self.read.decoder.unread.values(), key=lambda u: u.text)[:_MOST]:
            text, kind = unread.text, unread.expected
            having = [f for f in self.read.fields.questions if text in f.column.answers]
            if kind == "side":
                self._side(text, having)
                continue
            # A label may be first in one pair and second in another, so only the rest is asked.
            rest = None
            if kind == "comparison":
                rest = strength_words(text, having[0].question, self.read.mapping)
            if rest == "":
                self._value(text, [], "", note="It names a winner, but not by how much.")
            else:
                text, kind = (rest, "strength") if rest else (text, kind)
                self._value(text, _MEANINGS[kind], _usual(text, kind))

    def _numbers(self, texts: Iterable[str]) -> dict[str, float]:
        numbers = {t: number_in(t) for t in in_order(texts) if not is_blank(t, self.read.mapping)}
        return {text: n for text, n in numbers.items() if n is not None and -9 <= n <= 17}

    def _strengths(self, numbers: dict[str, float]) -> None:
        shifted, top = self.read.shifted, max(numbers.values())
        choices = [
            Choice("0", "The number itself: 2 is twice as much"),
            Choice("1", "One more than the number: 1 is twice as much, and 8 is 9 times"),
            EACH,
        ]
        guess = "0" if not shifted else "1" if top > 4 else EACH.value
        subject = "The numbers for by how much"
        chosen = self._ask("strength", subject, choices, guess, numbers, shifted)
        self.keys["add"] = int(chosen == "1")
        for text, number in numbers.items() if chosen == EACH.value else ():
            guess = f"{2 * number + 1 if top <= 4 else number:g}" if number > 0 else NONE
            self._value(text, _MEANINGS["strength"], guess)

    def _comparisons(self, numbers: dict[str, float]) -> None:
        coding, top = self.read.decoder.coding, max(numbers.values())
        scales = {"ratio": "Ratios: 3 is the first item by 3 times, and 1/3 the second"}
        for size, steps in POSITIONS.items():
            for name, side in (("position", "first"), ("position-reversed", "second")):
                ends = f"1 is the {side} item by {steps[0]} times, and {size // 2 + 1} is equal"
                scales[f"{name} {size}"] = f"{size} choices: {ends}"
        for name, side in (("negative-a", "first"), ("negative-b", "second")):
            for add, equal in ((0, 1), (1, 0)):
                scales[f"{name} {add}"] = (
                    f"-3 is the {side} item by {3 + add} times, and {equal} is equal"
                )
        if "add" in self.keys:  # a mapping has one for strengths and signed numbers alike
            del scales[f"negative-a {1 - self.keys['add']}"]
            del scales[f"negative-b {1 - self.keys['add']}"]
        size = min(size for size in POSITIONS if size >= top)
        guess = {"position": f"position {size}", "ratio": "ratio"}.get(
            coding.name, f"{coding.name} {coding.add}"
        )
        fitting = [
            Choice(scale, words)
            for scale, words in scales.items()
            if scale == guess or all(ratio_on(scale, n) for n in numbers.values())
        ]
        subject = "The numbers that answer a pair"
        chosen = self._ask("scale", subject, [*fitting, EACH], guess, numbers, bool(coding.doubt))
        name, _, detail = chosen.partition(" ")
        if chosen == EACH.value:
            for text, number in numbers.items():
                self._value(text, _MEANINGS["comparison"], as_choice(ratio_on(guess, number)))
        elif chosen:
            self.keys["coding"] = name
        if name.startswith("position"):
            self.keys["choices"] = list(POSITIONS[int(detail)])
        elif detail:
            self.keys["add"] = int(detail)

    def _ratings(self, numbers: dict[str, float]) -> None:
        fields, top = self.read.fields.questions, max(numbers.values())
        is_turned = any(map(is_reversed, fields))
        ends = {"1 9": (1, 9), "9 1": (9, 1)} | {
            f"{a} {b}": (a, b) for n in (5, 7, 10) if top <= n for a, b in ((1, n), (n, 1))
        }
        choices = [
            Choice(k, f"{a} is the lowest, and {b} the highest") for k, (a, b) in ends.items()
        ]
        size = 10 if top == 10 else 5 if top <= 5 and self.is_listed else 9
        guess = f"{size} 1" if is_turned else f"1 {size}"
        note = "Another scale than 1 to 9 is spread over it, to the nearest whole rating."
        subject, is_doubt = "The numbers that rate an item", guess != "1 9" or top <= 7
        chosen = self._ask(
            "rating", subject, [*choices, EACH], guess, numbers, is_doubt, note if is_doubt else ""
        )
        for text, number in numbers.items():
            if chosen == EACH.value:
                self._value(text, _MEANINGS["rating"], f"{number:g}")
            elif chosen != "1 9":
                low, high = ends[chosen]
                if min(low, high) <= number <= max(low, high):
                    rating = round(1 + 8 * (number - low) / (high - low))
                    self.keys.setdefault("values", {})[text] = rating

    def _ask(
        self,
        key: str,
        subject: str,
        choices: list[Choice],
        guess: str,
        answers: Iterable[str],
        is_doubt: bool,
        note: str = "",
    ) -> str:
        return self.picker.ask(
            key, "answers", subject, choices, guess, answers=answers, is_doubt=is_doubt, note=note
        )

    def _value(self, text: str, meanings: list[Choice], guess: str, note: str = "") -> None:
        key, choices = f"answer {label_key(text)}", [*meanings, _NO_ANSWER]
        if chosen := self.picker.ask(key, "answers", f"“{text}”", choices, guess, note=note):
            value = "" if chosen == NONE else int(chosen) if chosen.isdecimal() else chosen
            self.keys.setdefault("values", {})[text] = value

    def _side(self, text: str, having: list[Field]) -> None:
        """An answer may also be another name for an item that all its pairs share."""
        shared = [
            i for f in having[:1] for i in f.question[1:] if all(i in g.question for g in having)
        ]
        items = [Choice(f"item {item}", f"The item “{item}”") for item in shared]
        close = get_close_matches(text, shared, 1, 0.7)
        guess = f"item {close[0]}" if close else self._likely_sides().get(text, "")
        key, subject = f"side {label_key(text)}", f"“{text}”, as the winner"
        chosen = self.picker.ask(key, "answers", subject, [*_SIDES, *items, _NO_ANSWER], guess)
        if chosen == NONE:
            self.keys.setdefault("values", {})[text] = ""
        elif chosen.startswith("item "):
            self.keys.setdefault("labels", {})[text] = chosen.removeprefix("item ")
        elif chosen:
            self.keys.setdefault("sides", {}).setdefault(chosen, []).append(text)

    def _likely_sides(self) -> dict[str, str]:
        """By which strength is filled with each. Codes and letters are taken to run in order."""
        shares: dict[str, list[tuple[float, float]]] = {}
        for found in self.read.fields.questions:
            if found.strength:
                first, second = (filled_with(found.column, found.strength[at]) for at in (0, -1))
                for text in first:
                    shares.setdefault(text, []).append((first[text], second[text]))
        likely = {}
        for text, own in shares.items():
            first_filled, second_filled = (fmean(each) > 0.5 for each in zip(*own, strict=True))
            if not (first_filled and second_filled):
                likely[text] = "a" if first_filled else "b" if second_filled else "equal"
        rest = in_order(shares.keys() - likely.keys())
        if len(rest) == 2 and all(len(text) <= 2 for text in rest):
            likely |= dict(zip(rest, "ab", strict=True))
        return likely


def ratio_on(scale: str, number: float) -> float | None:
    """The ratio for a number on one of the scales that are offered."""
    name, _, detail = scale.partition(" ")
    if name.startswith("position"):
        return coded_ratio(number, name, choices=POSITIONS[int(detail)])
    return coded_ratio(number, name, int(detail or 0))


def as_choice(value: float | None) -> str:
    """A rating, strength or ratio as a pick has it."""
    return "" if not value else f"{value:g}" if value >= 1 else f"1/{1 / value:g}"


def _usual(text: str, kind: str) -> str:
    if number_in(text) is not None:  # off the scale, as -99 is
        return NONE
    if kind == "strength" and (degree := degree_in(label_key(text))):
        return as_choice(degree)
    usual = _USUAL_WORDS.get(kind, {}).items()
    return next((n for form, n in usual if re.search(rf"\b({form})\b", label_key(text))), "")
