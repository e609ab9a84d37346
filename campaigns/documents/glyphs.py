"""Making any text fit a font, so that no character is lost unseen."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass

SUBSTITUTED = "A character that cannot be set here stands as its Unicode number, like [U+5C71]."
# Letters are set one by one from the left, which would turn these scripts round.
FROM_THE_RIGHT = ("R", "AL")


@dataclass
class Lettering:
    glyphs: Container[int]
    substituted: bool = False

    def _letter(self, letter: str) -> str:
        visible = letter.isprintable() or unicodedata.category(letter) == "Zs"
        turned = unicodedata.bidirectional(letter) in FROM_THE_RIGHT
        if ord(letter) in self.glyphs and visible and not turned:
            return letter
        self.substituted = True
        return f"[U+{ord(letter):04X}]"

    def legible(self, words: str) -> str:
        """Return the words on one line, in characters that the font has."""
        if words.isascii() and words.isprintable():
            return words
        words = re.sub(r"[ \t\r\n]+", " ", unicodedata.normalize("NFC", words))
        return "".join(map(self._letter, words))
