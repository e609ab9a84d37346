"""From bytes to the elements of gama-local XML, as a stream. No entity is ever expanded."""

import codecs
import re
from collections.abc import Callable
from xml.parsers import expat

from campaigns.formats import FormatError
from campaigns.formats.gama.schema import ATTRIBUTES, CHILDREN

Attributes = dict[str, str]
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")
# The first two alternatives pass over what may hold a bare ampersand.
REFERENCE = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|(&(?!#|(?:amp|lt|gt|quot|apos);)[^\s;&<]*;)", re.S
)
WITH_TEXT = ("description", "cov-mat")


def decode(data: bytes) -> str:
    """Follow the byte-order mark, or else the declaration, or else take UTF-8."""
    declared = DECLARED.match(data)
    encoding = declared[1].decode().lower().replace("cp-", "cp") if declared else "utf-8"
    # A declaration that reads as ASCII is not in a wide encoding, whatever it says.
    encoding = "utf-8" if encoding.startswith(("utf-16", "utf-32")) else encoding
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), encoding)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FormatError(
            f"Line {line}: The text is not in {encoding}. Save the file as UTF-8, or name its "
            'encoding, as in <?xml version="1.0" encoding="windows-1250"?>.'
        ) from None
    except (LookupError, ValueError):
        raise FormatError(f"Line 1: The encoding “{encoding}” is not known.") from None


def parse(
    data: bytes, opened: Callable[[str, Attributes], None], closed: Callable[[str, str], None]
) -> None:
    """Hand on each element with its attributes, and at its end with its text.

    A `ValueError` of either function becomes a `FormatError` with the line.
    """
    whole = decode(data)
    text = whole.lstrip()
    skipped = whole.count("\n", 0, len(whole) - len(text))
    parser, path, pieces = expat.ParserCreate(), [""], list[str]()
    line = 1

    def start(name: str, attributes: Attributes) -> None:
        nonlocal line
        line = parser.CurrentLineNumber
        if name not in CHILDREN.get(path[-1], ()):
            place = f"in <{path[-1]}>" if path[-1] else "at the top, where <gama-local> belongs"
            raise ValueError(f"<{name}> cannot stand {place}.")
        if not attributes.keys() <= ATTRIBUTES[name]:
            for key in sorted(attributes.keys() - ATTRIBUTES[name]):
                if not key.startswith(("xmlns", "xsi:")):
                    raise ValueError(f"<{name}> has no attribute “{key}”.")
        path.append(name)
        opened(name, attributes)

    def end(name: str) -> None:
        path.pop()
        if name in CHILDREN or name in WITH_TEXT:
            closed(name, "".join(pieces))
            pieces.clear()

    def characters(piece: str) -> None:
        nonlocal line
        if path[-1] in WITH_TEXT:
            pieces.append(piece)
        elif not piece.isspace():
            line = parser.CurrentLineNumber
            raise ValueError(f"The text “{piece.strip()[:40]}” cannot stand in <{path[-1]}>.")

    def doctype(name: str, system: str | None, public: str | None, has_subset: int) -> None:
        nonlocal line
        line = parser.CurrentLineNumber
        if has_subset:
            raise ValueError("A DOCTYPE with declarations or entities of its own is not read.")
        # With an outer DTD the parser would drop an unknown entity from a value in silence.
        for found in REFERENCE.finditer(text):
            if found[1]:
                line = text.count("\n", 0, found.start()) + 1
                raise ValueError(f"Entities such as {found[1][:40]} are not expanded.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise FormatError(
            f"Line {error.lineno + skipped}: The XML is damaged or cut off ({reason})."
        ) from None
    except ValueError as error:
        raise FormatError(f"Line {line + skipped}: {error}") from None
