"""Topcon's stream of items as records, also from the blocks of a serial transfer.

A block is STX, 128 characters, a counter digit, the XOR of all these in three digits, and ETX.
"""

import re
from collections.abc import Iterator
from functools import reduce
from operator import xor

LOST = "(a block of the transfer is missing here)"
_BLOCK = re.compile(r"(.+(\d))(\d{3})", re.A)
_RECORD = re.compile(r"(?=_['+])")
# A stretch of the stream, and whether it came through as it was sent.
Piece = tuple[str, bool]


def checksum(text: str) -> int:
    return reduce(xor, text.encode("cp1252", "replace"), 0)


def _is_block(text: str) -> bool:
    return bool((match := _BLOCK.fullmatch(text)) and checksum(match[1]) == int(match[3]))


def _blocks(texts: list[str]) -> Iterator[Piece]:
    counter, before = None, ""
    for text, following in zip(texts, [*texts[1:], ""], strict=True):
        match, is_valid = _BLOCK.fullmatch(text), _is_block(text)
        # The instrument sends a block again if it is not acknowledged.
        is_resent = match and not is_valid and following[-4:-3] == match[2] and _is_block(following)
        if text == before or is_resent:
            continue
        # The counter starts again with a further transfer.
        number = int(text[-4]) if is_valid else None
        is_start = number == 0 and text.startswith(("_'", "_+"))
        if None not in (number, counter) and number != counter and not is_start:
            yield "", False
            yield f"_+{LOST}", True
        counter, before = None if number is None else (number + 1) % 10, text
        yield (text[:-4] if match and (is_valid or len(text) > 128) else text), is_valid


def records(text: str) -> tuple[list[str], set[int]]:
    """Return each station's and each point's items, and the numbers of the damaged ones."""
    text = text.replace("<STX>", "\x02").replace("<ETX>", "\x03").replace("<EOT>", "")
    lines = [line for line in re.split(r"[\x02-\x04\r\n\x1a]", text) if line.strip()]
    # What a terminal program wrote before the transfer.
    first = next((n for n, line in enumerate(lines) if re.search("_['+]", line)), 0)
    if "\x02" in text or any(len(line) == 132 and _is_block(line) for line in lines[:50]):
        pieces = list(_blocks(lines[first:]))
    else:
        pieces = [(line, True) for line in lines[first:]]
    # For each character, whether its block is damaged. A block that is lost spoils the one before.
    spoilt = bytearray()
    for piece, is_valid in pieces:
        spoilt += bytes([not is_valid]) * len(piece)
        if not piece and spoilt:
            spoilt[-1] = True
    found, damaged, at = lines[:first], set(), 0
    for record in filter(None, _RECORD.split("".join(piece for piece, _ in pieces))):
        found.append(record.rstrip())
        if any(spoilt[at : at + len(record)]):
            damaged.add(len(found))
        at += len(record)
    return found, damaged
