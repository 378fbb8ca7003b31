"""Turning bytes into text, whichever encoding the program that saved them chose."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from surveys.errors import InputError
from surveys.findings import Finding, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western European",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gbk": "simplified Chinese",
    "cp950": "traditional Chinese",
    "mac_roman": "Mac Western",
}
_FIX = 'Save it as UTF-8 (in Excel, "CSV UTF-8") or as a workbook.'
_SAMPLE = 1_000_000  # bytes that a guess rests on
_LABELS = 100  # known labels that are looked for
_WORD = re.compile(rb"[@-~\x80-\xff]+")
_STRAY = re.compile("[\udc80-\udcff]")
# What other scripts look like when taken for Western: runs of accents, and symbols in words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-z])|[a-zà-ÿ][À-ÖØ-ÞŒŠŽŸ]"
    r"|[ƒˆ˜¤¦¨¬¯¸¶]|[^\W\d][£¥©¢§±¼½¾¹³†‡‰‹›÷¿¡][^\W\d]|[£¥¼½¾³¹][a-zà-ÿ]{2}"
    r"|[\x80-¿‚„†‡‰‹›•–—‘’“”€™…](?<![\xa0«»“„‘¿¡])[À-ÿ](?![a-z])"
)


@dataclass(frozen=True)
class Decoded:
    """A file's text, and what the reader should know if its encoding had to be inferred."""

    text: str
    notes: tuple[str, ...] = ()
    encoding: str = "utf-8"  # as Python names it

    @property
    def encoding_name(self) -> str:
        """The encoding as people know it."""
        page = _CODE_PAGES.get(self.encoding)
        return f"{page} ({self.encoding})" if page else self.encoding.upper()


def decode(data: bytes, name: str, known: Collection[str] = ()) -> Decoded:
    """Text from UTF-8, UTF-16, UTF-32 or a code page; a doubtful code page is noted or refused.

    `known` are labels that the text is likely to hold, which can settle its code page.
    """
    if wide := _wide_encoding(data):
        try:
            return Decoded(data.decode(wide), encoding=wide)
        except UnicodeDecodeError:
            raise InputError.at(
                name, "the file is damaged or cut short.", "Save it again."
            ) from None
    start = data[:4096]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50 or start[:5] == b"%PDF-":
        raise InputError.at(name, "this is not a text file.", _FIX)
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return Decoded(data.decode("utf-8"))
    except UnicodeDecodeError as error:
        return _decode_legacy(data, name, error.start, known)


def encoded_like(data: bytes, text: str) -> bytes:
    """New text in a file's own encoding, or in UTF-8 that says so if that lacks a letter."""
    encoding = decode(data, "").encoding
    mark = next((mark for mark, _ in _MARKS if data.startswith(mark)), b"")
    if mark:
        encoding += "-le" if mark.startswith(codecs.BOM_UTF16_LE) else "-be"
    elif encoding == "utf-8" and (
        data.startswith(codecs.BOM_UTF8) or (data.isascii() and not text.isascii())
    ):
        mark = codecs.BOM_UTF8  # without which Excel misreads an accent
    with suppress(UnicodeEncodeError, InputError):
        if decode(encoded := mark + text.encode(encoding), "").text == text:
            return encoded
    return text.encode("utf-8-sig", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > max(len(odd) / 3, 4 * even.count(0)):
        return "utf-16-le"
    if even.count(0) > max(len(even) / 3, 4 * odd.count(0)):
        return "utf-16-be"
    return None


def _decode_legacy(data: bytes, name: str, first: int, known: Collection[str]) -> Decoded:
    place = Place(name).on_line(len(data[: first + 1].splitlines()))
    nearby = data[max(0, first - 1000) : first + _SAMPLE]
    words = list(dict.fromkeys(word for word in _WORD.findall(nearby) if not word.isascii()))
    if mended := _mend_utf8(data, words):
        note = Finding(
            "this UTF-8 file has letters in a Windows code page.", "Check their spelling.", at=place
        )
        return Decoded(mended, (note,))
    fitting = _spelling_most(nearby, known)
    if len(texts := {_try(data, encoding) for encoding in fitting} - {None}) == 1:
        return Decoded(str(texts.pop()), encoding=next(e for e in fitting if _try(data, e)))
    sample = b" ".join(words[:500])
    western = _try(sample, "cp1252")
    is_western = western is not None and not _NOT_WESTERN.search(western)
    encoding = "cp1252" if is_western else _guess(sample)
    if fitting and encoding not in fitting:
        encoding, is_western = fitting[0], False
    text = _try(data, encoding) if encoding else None
    if encoding is None or text is None:
        raise InputError.at(
            place, "the text is not UTF-8, and its code page cannot be told for certain.", _FIX
        )
    doubtful = [word for word in words if not (is_western and _is_safe(word))]
    if not doubtful:
        return Decoded(text, encoding=encoding)
    shown = " ".join(word.decode(encoding, "replace") for word in doubtful[:3])[:60]
    note = Finding(
        "the file does not say its encoding, and was read as "
        f'{_CODE_PAGES[encoding]}, which gives "{shown}".',
        f"Is that misspelt? {_FIX}",
        at=name,
    )
    return Decoded(text, (note,), encoding)


def _spelling_most(sample: bytes, known: Collection[str]) -> list[str]:
    """The code pages in which the most known labels appear; none if no label tells."""
    telling = [label.casefold() for label in known if not label.isascii()][:_LABELS]
    counts = {}
    for encoding in _CODE_PAGES if telling else ():
        text = sample.decode(encoding, "replace").casefold()
        counts[encoding] = sum(label in text for label in telling)
    return [encoding for encoding, count in counts.items() if 0 < count == max(counts.values())]


def _is_safe(word: bytes) -> bool:
    """Whether a word that looks Western would be the same in the code pages that look alike."""
    mac_letter = re.search(rb"[\x82-\x84\x86-\x8f\x98-\x9f]", word)
    only_accents = re.fullmatch(rb"[\xc0-\xff]+", word)
    return not (mac_letter or only_accents) and _try(word, "cp1250") == _try(word, "cp1252")


def _mend_utf8(data: bytes, words: list[bytes]) -> str | None:
    """UTF-8 into which a few Western letters were pasted as single bytes."""
    sample = data[:_SAMPLE].decode("utf-8", "surrogateescape")
    latin = re.findall("[A-Za-z][À-ſ’]|[À-ſ][a-z]", sample)
    if not latin or re.search(
        b"[\x80-\xff]{3}", b" ".join(w for w in words if not _try(w, "utf-8"))
    ):
        return None
    text = data.decode("utf-8", "surrogateescape")
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _guess(sample: bytes) -> str | None:
    """The code page in which the words look like a language, if one does."""
    from charset_normalizer import from_bytes

    japanese, korean = (_try(sample, encoding) or "" for encoding in ("cp932", "euc_kr"))
    if re.search("[ぁ-ヶ]", japanese) and not re.search("[｡-ﾟ]", japanese):
        return "cp932"
    if len(re.findall("[가-힣]", korean)) > 5 and not re.search("[一-鿿]", korean):
        return "cp949"
    # The detector ignores short texts, and repeating one leaves its letter frequencies alone.
    repeated = b" ".join([sample] * (1 + 200 // len(sample)))
    best = from_bytes(repeated, cp_isolation=list(_CODE_PAGES), enable_fallback=False).best()
    if best is None or best.chaos > 0.1 or best.coherence < 0.2:
        return None
    return best.encoding if best.encoding in _CODE_PAGES else None


def _try(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
