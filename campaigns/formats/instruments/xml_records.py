"""What the XML formats share: safe parsing, and records that are known by their first line."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import TypeVar
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax

from campaigns.formats import FormatError, delimited, lines
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.reader import split_lines

DEEPEST = 50
# With more records on one line, a line's number no longer tells which is meant.
MOST_ON_A_LINE = 3


class Handler(ContentHandler):
    """Follows the path and the text, so that a large file never is one tree in memory."""

    locator: Locator

    def __init__(self) -> None:
        super().__init__()
        self.path: list[str] = []
        self.pieces: list[str] = []
        # How many records begin on each line.
        self.starts: Counter[int] = Counter()

    def opened(self, attributes: AttributesImpl, line: int) -> None:
        raise NotImplementedError

    def closed(self, text: str) -> None:
        raise NotImplementedError

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        self.path.append(name.rpartition(":")[2])
        if len(self.path) > DEEPEST:
            raise FormatError(f"The XML is nested more than {DEEPEST} deep.")
        self.opened(attrs, self.locator.getLineNumber() or 0)
        self.pieces = []

    def characters(self, content: str) -> None:
        self.pieces.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        self.closed("".join(self.pieces).strip())
        self.path.pop()
        self.pieces = []


H = TypeVar("H", bound=Handler)


def _parse(data: bytes, handler: Handler) -> None:
    try:
        sax.parseString(data, handler, forbid_dtd=True)
    except DefusedXmlException:
        raise FormatError(
            "The XML declares a document type or entities, which are refused."
        ) from None
    except SAXParseException as error:
        raise FormatError(
            f"Line {error.getLineNumber()} is not well-formed XML: {error.getMessage()}. "
            "The file may be damaged or cut short."
        ) from None
    except FormatError:
        raise
    except (LookupError, ValueError):
        raise FormatError("The XML declares an encoding that cannot be read.") from None


def _as_utf8(data: bytes, dialogue: Dialogue) -> bytes:
    """An editor saves in its own encoding, and leaves the declaration as it was."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)", data, re.I)
    if declared:
        return data
    text = delimited.decode(data, dialogue.notices).lstrip("\ufeff")
    return re.sub(r"(?<=<\?xml)([^>]*?)\sencoding=([\"'])[\w-]*\2", r"\1", text, count=1).encode()


def parse(data: bytes, dialogue: Dialogue, make: Callable[[], H], records: Collection[str]) -> H:
    """Return a handler that has seen the file. `records` are the elements to be left out singly."""
    data = _as_utf8(data, dialogue).rstrip(b"\x1a \r\n")
    # Nothing may stand before the declaration, and the lines are to keep their numbers.
    data = re.sub(rb"\A(\s+)(<\?xml[^>]*>)", rb"\2\1", data)
    _parse(data, handler := make())
    if max(handler.starts.values(), default=0) > MOST_ON_A_LINE:
        start = rf"(?<=>)[ \t]*(?=<(?:\w+:)?(?:{'|'.join(records)})[\s/>])"
        data = re.sub(start.encode(), b"\n", data)
        _parse(data, handler := make())
        dialogue.tell("The XML has many records on one line. Lines count as if each began one.")
    dialogue.source = lambda: enumerate(split_lines(data.decode(errors="replace")), 1)
    if idle := dialogue.unwanted - handler.starts.keys():
        dialogue.tell(
            f"No record begins on {lines.named(idle)}, so nothing is left out there. "
            "Name the line on which the record begins."
        )
    return handler
