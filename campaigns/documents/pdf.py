"""Setting a document on numbered A4 pages, in an embedded font with Greek and Cyrillic."""

import io
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from campaigns.documents import Block, Box, Boxes, Document, Heading, Picture, Table, Text
from campaigns.documents.canvas import FAINT, INK
from campaigns.documents.glyphs import SUBSTITUTED, Lettering

PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
for _font in (PLAIN, BOLD):
    _file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{_font}.ttf")
    pdfmetrics.registerFont(TTFont(_font, str(_file)))
GLYPHS = frozenset.intersection(
    *(frozenset(pdfmetrics.getFont(font).face.charToGlyph) for font in (PLAIN, BOLD))
)

RED, RED_WASH, PANEL = "#a31b1b", "#fceaea", "#eef1f3"
# In points; reportlab keeps a further INSET inside the margins.
MARGIN, INSET, PADDING = 16 * mm, 6, 3
LEFT, WIDTH = MARGIN + INSET, A4[0] - 2 * (MARGIN + INSET)
TABLE_SIZES = (8, 7, 6)
# In font sizes: a longer word is broken, and a longer text wraps.
LONGEST_WORD, LONGEST_LINE = 12, 45
# A row cannot be taller than a page, so a longer text goes on in the next row.
MOST_LINES = 25
# In rows and paragraphs.
SHORT_PASSAGE = 14
HANDWRITING_WIDTH, HANDWRITING_HEIGHT, BOXES_IN_A_ROW = 17 * mm, 7.5 * mm, 3

TEXT = ParagraphStyle("text", fontName=PLAIN, fontSize=9, leading=12, spaceAfter=4)
STRONG = ParagraphStyle("strong", TEXT, fontName=BOLD)
TONES = {
    "plain": TEXT,
    "hint": ParagraphStyle("hint", TEXT, fontSize=8, leading=10),
    "alarm": ParagraphStyle("alarm", STRONG, textColor=RED, backColor=RED_WASH, spaceBefore=4),
}
HEADINGS = {
    1: ParagraphStyle("title", STRONG, fontSize=17, leading=22, spaceAfter=10),
    2: ParagraphStyle("section", STRONG, fontSize=12, leading=15, spaceBefore=12),
    3: ParagraphStyle("part", STRONG, fontSize=10, spaceBefore=9),
    4: ParagraphStyle("table", STRONG, fontSize=8.5, spaceBefore=6, spaceAfter=2),
}
# All documents share the two fonts, which keep state while a document is written.
_writing = threading.Lock()


def _width(words: str, font: str, size: float = 1) -> float:
    return float(pdfmetrics.stringWidth(words, font, size))


def _wrapped(words: str, font: str, size: float, room: float) -> list[str]:
    """Break at plain spaces, and within a word only if it is longer than a line."""
    room = (room - 2 * PADDING) / size + 1e-6
    if _width(words, font) <= room:
        return [words]
    lines = [""]
    for word in words.split(" "):
        if _width(joined := f"{lines[-1]} {word}".lstrip(), font) <= room:
            lines[-1] = joined
            continue
        lines += [""] if lines[-1] else []
        for letter in word:
            lines += [""] if _width(lines[-1] + letter, font) > room else []
            lines[-1] += letter
    return lines


def _fonts(table: Table) -> list[str]:
    return [BOLD] * bool(table.head) + [PLAIN] * len(table.rows)


def _gaps(table: Table) -> list[float]:
    """Return, in font sizes, the room that keeps a text from touching the number before it."""
    places = range(len(table.rows[0]))
    return [
        float(p - 1 in table.numeric and p not in table.numeric and not table.to_fill)
        for p in places
    ]


def _needs(table: Table) -> Iterator[tuple[float, float]]:
    """Return each column's least and wished width, in font sizes. Numbers are never broken."""
    fonts, heads, gaps = _fonts(table), [table.head] if table.head else [], _gaps(table)
    for place, column in enumerate(zip(*heads, *table.rows, strict=True)):
        cells = set(zip(column, fonts, strict=True))
        least = max(_width(word, font) for words, font in cells for word in words.split(" "))
        wished = max(map(_width, column[len(heads) :], fonts[len(heads) :]), default=0)
        least = max(least, wished) if place in table.numeric else min(least, LONGEST_WORD)
        yield least + gaps[place], max(least, min(wished, LONGEST_LINE)) + gaps[place]


def _layout(table: Table) -> tuple[float, list[float]] | None:
    """Choose the font size and the widths of the columns, if the table fits the page at all."""
    needs = list(_needs(table))
    for size in TABLE_SIZES:
        least, wished = ([n * size + 2 * PADDING for n in c] for c in zip(*needs, strict=True))
        if table.to_fill:
            least[1:] = [max(width, HANDWRITING_WIDTH) for width in least[1:]]
            wished = [wished[0], *map(max, least[1:], wished[1:])]
            if (spare := WIDTH - sum(wished)) >= 0:
                return size, [wished[0], *(w + spare / len(wished[1:]) for w in wished[1:])]
        if sum(wished) <= WIDTH:
            return size, [width * WIDTH / sum(wished) for width in wished]
        share = (WIDTH - sum(least)) / (sum(wished) - sum(least) or 1)
        # Smaller type reads better than a column of single words.
        if share >= (0 if size == TABLE_SIZES[-1] else 0.3):
            return size, [a + share * (b - a) for a, b in zip(least, wished, strict=True)]
    return (TABLE_SIZES[-1], [WIDTH / len(needs)] * len(needs)) if len(needs) <= 2 else None


def _tables(table: Table) -> Iterator[Any]:
    """Set a table; one that is too wide in parts, each with the first column."""
    if (layout := _layout(table)) is None:
        count = len(table.rows[0])
        for part in (range(1, (count + 1) // 2), range((count + 1) // 2, count)):
            yield from _tables(table.only([0, *part]))
        return
    size, widths = layout
    gaps = _gaps(table)
    rooms = [width - size * gap for width, gap in zip(widths, gaps, strict=True)]
    heads = [table.head] if table.head else []
    cells: list[list[str]] = []
    rules: list[Any] = [("FONT", (0, 0), (-1, -1), PLAIN, size, size * 1.25)]
    for place, (row, font) in enumerate(zip([*heads, *table.rows], _fonts(table), strict=True)):
        lines = [_wrapped(words, font, size, room) for words, room in zip(row, rooms, strict=True)]
        first = len(cells)
        for start in range(0, max(map(len, lines)), MOST_LINES):
            cells.append(["\n".join(cell[start : start + MOST_LINES]) for cell in lines])
        span = (0, first), (-1, len(cells) - 1)
        if font == BOLD:
            rules += [("FONTNAME", *span, BOLD), ("BACKGROUND", *span, PANEL)]
        elif place - len(heads) in table.flagged:
            rules.append(("BACKGROUND", *span, RED_WASH))
    rules += [("ALIGN", (place, 0), (place, -1), "RIGHT") for place in table.numeric]
    rules += _everywhere(("GRID", 0.4, INK) if table.to_fill else ("LINEBELOW", 0.3, FAINT))
    rules += [("LEFTPADDING", (p, 0), (p, -1), PADDING + size * g) for p, g in enumerate(gaps) if g]
    heights = [HANDWRITING_HEIGHT * table.to_fill] * len(cells)
    yield platypus.LongTable(
        cells, widths, style=rules, repeatRows=len(heads), minRowHeights=heights, spaceAfter=5
    )


def _everywhere(*rules: tuple[Any, ...]) -> list[Any]:
    padding = [("LEFTPADDING", PADDING), ("RIGHTPADDING", PADDING), ("TOPPADDING", 2)]
    every = [*padding, ("BOTTOMPADDING", 2), ("VALIGN", "TOP"), *rules]
    return [(name, (0, 0), (-1, -1), *values) for name, *values in every]


def _box_row(boxes: Sequence[Box], letters: Lettering) -> Any:
    """Labels above, and below them the boxes with their units beside them."""
    share = WIDTH / (1 if boxes[0].wide else BOXES_IN_A_ROW)
    labels: list[str] = []
    entries: list[str] = []
    widths: list[float] = []
    rules = _everywhere(("FONT", PLAIN, 7.5, 9))
    for place, box in enumerate(boxes):
        unit = letters.legible(box.unit)
        room = share - max(_width(unit, PLAIN, 7.5) + 3 * PADDING, 0 if box.wide else 10 * mm)
        labels += ["\n".join(_wrapped(letters.legible(box.label), PLAIN, 7.5, share)), ""]
        entries += ["\n".join(_wrapped(letters.legible(box.entry), PLAIN, 7.5, room)), unit]
        widths += [room, share - room]
        rules.append(("BOX", (2 * place, 1), (2 * place, 1), 0.4, INK))
    rules += [("VALIGN", (0, 0), (-1, 0), "BOTTOM"), ("VALIGN", (0, 1), (-1, 1), "MIDDLE")]
    heights = [0, HANDWRITING_HEIGHT * (3 if boxes[0].wide else 1.1)]
    return platypus.Table(
        [labels, entries],
        widths,
        style=[*rules, ("NOSPLIT", (0, 0), (-1, -1))],
        minRowHeights=heights,
        hAlign="LEFT",
        spaceAfter=4,
    )


def _set(block: Block, letters: Lettering) -> Iterator[Any]:
    match block:
        case Heading(words, level):
            style = HEADINGS[1 if block.new_page else level]
            yield platypus.Paragraph(escape(letters.legible(words)), style)
        case Text(words, tone):
            for line in words.splitlines():
                yield platypus.Paragraph(escape(letters.legible(line)), TONES[tone])
        case Table(head, rows) if rows and rows[0]:
            head, *rows = ([letters.legible(words) for words in row] for row in (head, *rows))
            yield from _tables(Table(head, rows, block.numeric, block.flagged, block.to_fill))
        case Boxes(boxes):
            narrow = [box for box in boxes if not box.wide]
            for start in range(0, len(narrow), BOXES_IN_A_ROW):
                yield _box_row(narrow[start : start + BOXES_IN_A_ROW], letters)
            yield from (_box_row([box], letters) for box in boxes if box.wide)
        case Picture(title, drawing, large):
            png = io.BytesIO(drawing.png(letters.legible))
            caption = platypus.Paragraph(escape(letters.legible(title)), HEADINGS[4])
            width = WIDTH if large else WIDTH * 0.8
            image = platypus.Image(png, width, width * 0.825, kind="proportional")
            yield platypus.KeepTogether([caption, image])


def _passages(blocks: Sequence[Block]) -> list[list[Block]]:
    """Group blocks under their headings."""
    passages: list[list[Block]] = [[]]
    for block in blocks:
        if isinstance(block, Heading) and not all(b.kind == block.kind for b in passages[-1]):
            passages.append([])
        passages[-1].append(block)
    return passages


def _set_passage(blocks: Sequence[Block], letters: Lettering) -> list[Any]:
    """Keep a short passage on one page, and a long one from starting at the foot of one."""
    parts = [part for block in blocks for part in _set(block, letters)]
    if blocks and isinstance(blocks[0], Heading) and blocks[0].new_page:
        return [platypus.PageBreak(), *parts]
    rows = sum(len(block.rows) if isinstance(block, Table) else 1 for block in blocks)
    if rows <= SHORT_PASSAGE and not any(isinstance(block, Picture) for block in blocks):
        return [platypus.KeepTogether(parts)] if parts else []
    return [platypus.CondPageBreak(40 * mm), *parts]


class _CountedPages(Canvas):  # type: ignore[misc]
    """Every page refers to the number of pages, which is drawn once it is known."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        self.beginForm("count", lowery=-5)
        self.setFont(PLAIN, 7)
        self.drawString(0, 0, str(count))
        self.endForm()
        super().save()


def _frame(document: Document, canvas: Any, page: int) -> None:
    canvas.saveState()
    if document.stamp:
        canvas.setFillColor(RED)
        canvas.setFont(BOLD, 11)
        canvas.drawCentredString(A4[0] / 2, A4[1] - 12 * mm, document.stamp)
    canvas.setFillColor(INK)
    canvas.setFont(PLAIN, 7)
    canvas.drawString(LEFT, 10 * mm, document.footer)
    canvas.translate(LEFT + WIDTH - 5 * mm, 10 * mm)
    canvas.drawRightString(0, 0, f"Page {page} of ")
    canvas.doForm("count")
    canvas.restoreState()


def written(document: Document) -> bytes:
    def frame(canvas: Any, pages: Any) -> None:
        _frame(document, canvas, pages.page)

    letters = Lettering(GLYPHS)
    title = platypus.Paragraph(escape(letters.legible(document.title)), HEADINGS[1])
    opening, *passages = _passages(document.blocks)
    parts = [part for block in opening for part in _set(block, letters)]
    parts += [part for passage in passages for part in _set_passage(passage, letters)]
    if letters.substituted:
        parts[:0] = _set(Text(SUBSTITUTED, "hint"), letters)
    file = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    with _writing:
        pages = platypus.SimpleDocTemplate(
            file,
            pagesize=A4,
            title=document.title,
            invariant=True,
            initialFontName=PLAIN,
            **margins,
        )
        pages.build([title, *parts], frame, frame, _CountedPages)
    return file.getvalue()
