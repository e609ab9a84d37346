"""The downloads of total stations and levels, one module a format."""

import codecs
import io
import re
from collections.abc import Callable
from functools import partial

from campaigns.formats import FormatError, delimited
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import (
    baseline,
    gsi,
    gts7,
    gts210,
    jobxml,
    landxml,
    m5,
    nikon,
    rw5,
    sdr,
)
from campaigns.formats.instruments.reader import LineReader
from campaigns.formats.instruments.survey import Survey
from campaigns.formats.limits import MEGABYTE, refuse_large

HEAD = 2**16
LARGEST_FILE = 100 * MEGABYTE

LINE_READERS = (m5.M5, sdr.Sdr, rw5.Rw5, nikon.Nikon, gsi.Gsi, gts7.Gts7, gts210.Gts210)
SUPPORTED = (
    "Leica GSI, Trimble JobXML, Sokkia SDR, Nikon RAW, Trimble/Zeiss M5, Carlson/TDS RW5, "
    "Topcon GTS-7 and GTS-210, LandXML"
)
UNSUPPORTED = {
    "gama-local XML": r"<gama-(?:local|xml)[\s>]",
    "Leica HeXML": r"<HeXML[\s>]",
    "Leica IDEX": r"\AHEADER\s+VERSION\s",
    "Trimble DC": r"\A\W*00NMSC V",
    "Geodimeter": r"\A(?:\d{1,3}=[^\n,;]*\n+){4}",
}


def _text(head: bytes) -> str:
    """Decode enough to tell the format. The head may end within a character."""
    wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = head[:HEAD].decode("utf-16" if wide else "utf-8-sig", "replace")
    return re.sub(r"\r\n?", "\n", text.replace("\x00", ""))


def _read_lines(reader: type[LineReader], data: bytes, dialogue: Dialogue) -> Survey:
    # Serial captures are padded with zero bytes; in UTF-16 every other byte is one.
    if data.rstrip(b"\x00")[-200:].count(0) < 5:
        data = data.strip(b"\x00")
    return reader(delimited.decode(data, dialogue.notices), dialogue).read()


def _recognise(head: bytes) -> tuple[str, Callable[[bytes, Dialogue], Survey]] | None:
    text = _text(head)
    for module in (jobxml, landxml):
        if module.SIGNATURE.search(text):
            return module.NAME, module.read
    for name, pattern in UNSUPPORTED.items():
        if re.search(pattern, text, re.M):
            raise FormatError(
                f"This is a {name} file, which is not supported as an instrument file. Export "
                f"the job as one of these: {SUPPORTED}."
            )
    for reader in LINE_READERS:
        if reader.signature.search(text):
            return reader.name, partial(_read_lines, reader)
    if name_of_table := baseline.detect(text):
        return name_of_table, baseline.read
    return None


def detect(head: bytes) -> str | None:
    """Name the format by the file's first `HEAD` bytes; None for a table or anything unknown.

    A format that is known but not supported raises FormatError.
    """
    return found[0] if (found := _recognise(head)) else None


def read(data: bytes, dialogue: Dialogue) -> Survey:
    """Read a file of any supported format. Raise Unanswered while a question is open."""
    refuse_large(io.BytesIO(data), LARGEST_FILE, "instrument file")
    if not (found := _recognise(data)):
        raise FormatError(
            f"The format is not recognised. Feldbuch reads {SUPPORTED} and the baseline CSV."
            if data.strip()
            else "The file is empty."
        )
    survey = found[1](data, dialogue)
    dialogue.insist()
    return survey
