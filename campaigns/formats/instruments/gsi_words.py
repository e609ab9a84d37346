"""The words of a GSI line: a head with index and unit, a sign, and 8 or 16 characters."""

import re
from dataclasses import dataclass, replace

from campaigns.formats.instruments import fields
from campaigns.formats.instruments.survey import Angle

# Some programs write a head too short, and some a decimal point beside the digits.
_WORD = {
    width: re.compile(
        rf"(\d\d[\d.]{{2,4}})([+-])(.{{{width}}}|(?=\d*\.\d*(?:\s|$))[\d.]{{{width + 1}}})"
        r"(?:[ \t]+|$)",
        re.A,
    )
    for width in (8, 16)
}
LENGTH_DECIMALS = {"0": 3, ".": 3, "1": 3, "6": 4, "7": 4, "8": 5}
ANGLE_UNITS = {"2": ("gon", 5), "3": ("deg", 5), "4": ("dms", 5), "5": ("mil", 4)}
ANGLES = {21, 22, 25}
LENGTHS = {31, 32, 33, *range(81, 89), *range(330, 337)}


@dataclass(frozen=True)
class Word:
    head: str
    sign: str
    data: str

    @property
    def index(self) -> int:
        # In words 11 and 41 a line counter follows the index.
        short = self.head[:2] in ("11", "41") or self.head[2] == "."
        return int(self.head[: 2 if short else 3])

    @property
    def text(self) -> str:
        return "" if self.data.endswith("--") else self.data.strip().lstrip("0") or "0"

    def decimal(self, decimals: int) -> str:
        if not self.text:
            return ""
        if match := re.fullmatch(r"(\d+)\.(\d+)", self.data, re.A):
            return self.sign + self._with_point(match[1], match[2], decimals)
        if not (self.data.isascii() and self.data.isdigit()):
            raise ValueError(f"Word {self.index} holds “{self.data}”, which is not a number.")
        return f"{self.sign}{self.data[:-decimals]}.{self.data[-decimals:]}"

    def _with_point(self, whole: str, fraction: str, decimals: int) -> str:
        """Read a decimal point that stands after the units, the millimetres or the seconds."""
        if len(fraction) == decimals or not int(whole + fraction):
            return f"{whole}.{fraction}"
        if self.index in LENGTHS and len(fraction) == decimals - 3:
            return f"{whole[:-3]}.{whole[-3:].zfill(3)}{fraction}"
        if self.index in ANGLES and self.head[5] == "4" and int(whole) > 360:
            return f"{whole[:-4]}.{whole[-4:].zfill(4)}{fraction}"
        raise ValueError(
            f"Word {self.index} holds “{self.data}”, whose decimal point does not fit its unit. "
            f"Write it without a point, with {decimals} decimals."
        )

    def scaled(self) -> str:
        if self.text and self.head[5] not in LENGTH_DECIMALS:
            raise ValueError(f"Word {self.index} has unit {self.head[5]}, which is not a length.")
        return self.decimal(LENGTH_DECIMALS.get(self.head[5], 3))

    def angle(self) -> Angle | None:
        if not self.text:
            return None
        if self.head[5] not in ANGLE_UNITS:
            raise ValueError(f"Word {self.index} has unit {self.head[5]}, which is not an angle.")
        unit, decimals = ANGLE_UNITS[self.head[5]]
        return fields.angle(self.decimal(decimals), unit)


ABSENT = Word("00....", "+", "--")


class Words(dict[int, Word]):
    def __missing__(self, index: int) -> Word:
        return ABSENT


def _with_full_head(word: Word, words: Words) -> Word:
    """A short head has lost its unit, which is then that of the line's other words of its kind."""
    alike = next((kind for kind in (ANGLES, LENGTHS) if word.index in kind), None)
    if alike is None:
        return replace(word, head=word.head.ljust(6, "."))
    units = {w.head[5] for index, w in words.items() if index in alike and len(w.head) == 6}
    if len(units) != 1:
        raise ValueError(f"Word {word.index} lacks its unit: “{word.head}” has no sixth character.")
    return replace(word, head=f"{word.index:.<5}{units.pop()}")


def split(text: str) -> Words:
    text = text.lstrip()
    at = int(text.startswith("*"))
    # A terminal program may have dropped the star.
    pattern = _WORD[8] if not at and _WORD[8].match(text) else _WORD[16]
    words = Words()
    while at < len(text):
        if not (match := pattern.match(text, at)):
            raise ValueError(f"“{text[at : at + 24]}” is not a GSI word.")
        word, at = Word(*match.groups()), match.end()
        if word.index in words:
            raise ValueError(f"Word {word.index} comes twice. A line end may have been lost.")
        words[word.index] = word
    words |= {i: _with_full_head(w, words) for i, w in words.items() if len(w.head) < 6}
    return words
