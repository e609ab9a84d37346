"""Setting text, tables and a picture on numbered A4 pages, in a font with Greek and Cyrillic."""

import io
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import CondPageBreak, Image, Paragraph, SimpleDocTemplate, Table

from campaigns.plots import FAINT, label

PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
for _font in (PLAIN, BOLD):
    _file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{_font}.ttf")
    pdfmetrics.registerFont(TTFont(_font, str(_file)))

MARGIN = 20 * mm
WIDTH = A4[0] - 2 * MARGIN - 12
CELL = ParagraphStyle("cell", fontName=PLAIN, fontSize=8, leading=10)
NUMBER = ParagraphStyle("number", CELL, alignment=TA_RIGHT)
TEXT = ParagraphStyle("text", CELL, fontSize=9, leading=12, spaceAfter=4)
HEADING = ParagraphStyle("heading", TEXT, fontName=BOLD, fontSize=11, spaceBefore=12)
TITLE = ParagraphStyle("title", HEADING, fontSize=17, leading=22, spaceAfter=10)
# All documents share the two fonts, which keep state while a document is written.
_writing = threading.Lock()


def text(words: str, style: Any = TEXT) -> Any:
    return Paragraph(escape(label(" ".join(words.split()))), style)


def heading(words: str, room_mm: float = 40) -> list[Any]:
    return [CondPageBreak(room_mm * mm), text(words, HEADING)]


def table(rows: Sequence[Sequence[tuple[str, bool]]], head: bool = True) -> Any:
    """Set cells that are a text and whether it is a number. Columns share the width by need."""
    needs = [min(max(len(words) for words, _ in c), 40) + 5 for c in zip(*rows, strict=True)]
    cells = [[text(words, NUMBER if number else CELL) for words, number in row] for row in rows]
    rules: list[Any] = [("LINEBELOW", (0, 0), (-1, -1), 0.3, FAINT)]
    rules += [("VALIGN", (0, 0), (-1, -1), "TOP")]
    rules += [("BACKGROUND", (0, 0), (-1, 0), "#eef1f3")] if head else []
    widths = [WIDTH * need / sum(needs) for need in needs]
    return Table(cells, widths, style=rules, repeatRows=int(head))


def picture(png: IO[bytes]) -> Any:
    png.seek(0)
    return Image(png, WIDTH * 0.85, WIDTH, kind="proportional")


def document(title: str, footer: str, parts: list[Any]) -> bytes:
    def foot(canvas: Any, pages: Any) -> None:
        canvas.setFont(PLAIN, 7)
        canvas.drawString(MARGIN + 6, 12 * mm, footer)
        canvas.drawRightString(MARGIN + 6 + WIDTH, 12 * mm, f"Page {pages.page}")

    file = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    with _writing:
        pages = SimpleDocTemplate(file, pagesize=A4, title=title, invariant=True, **margins)
        pages.build([text(title, TITLE), *parts], foot, foot)
    return file.getvalue()
