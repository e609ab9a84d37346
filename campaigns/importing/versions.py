"""Noticing that a file is a changed version of a stored one, whose readings it would double.

Each import keeps a checksum of each of its first lines. What is found here is only asked about.
"""

import base64
import struct
import zlib
from itertools import islice, pairwise

from django.db.models import Q

from campaigns.formats.dialogue import Dialogue
from campaigns.importing.report import Report
from campaigns.importing.sources import POINT_LIST, TABLE
from campaigns.models import ImportState, Measurement, Upload
from campaigns.removal import keys

EARLIER, BESIDE = "earlier_file", "add"
LINES_COMPARED, FILES_COMPARED = 10_000, 20
# So much of the stored file has to stand in the new one.
LEAST_SHARE = 0.5


def _checksums(dialogue: Dialogue) -> list[int]:
    """A table's header, and what stands above it, is alike in all of an office's files."""
    header = getattr(dialogue.asked.get("header_line"), "answer", None) or ""
    first = int(header) if header.isdecimal() else 0
    texts = (text.strip() for line, text in dialogue.source() if line > first)
    own = islice((text for text in texts if any(map(str.isdigit, text))), LINES_COMPARED)
    return [zlib.crc32(text.encode(errors="replace")) for text in own]


def _packed(lines: list[int]) -> str:
    return base64.b64encode(struct.pack(f"<{len(lines)}I", *lines)).decode()


def _unpacked(text: object) -> list[int]:
    try:
        return [line for (line,) in struct.iter_unpack("<I", base64.b64decode(str(text or "")))]
    except (ValueError, struct.error):
        return []


def _changed_lines(old: list[int], new: list[int]) -> int:
    """Count the lines in whose place the new file has others. A rolling log only drops some."""
    before, now = set(old), set(new)
    opens = {line for line, later in pairwise([0, *new]) if later not in before}
    count, last = 0, 0
    for line in old:
        count += line not in now and last in opens
        last = line if line in now else last
    return count


def _would_double(old: list[int], new: list[int], stored: Upload, report: Report) -> bool:
    if not old or len(set(old) & set(new)) < LEAST_SHARE * len(set(old)):
        return False
    if not report.known + report.corrected:
        return True
    # A table's repaired row is simply new; an instrument's changes its set-up's direction set.
    repaired = len(stored.report.get("left_out", ())) * report.format.startswith(TABLE)
    return _changed_lines(old, new) > report.corrected + repaired


def chosen(upload: Upload) -> Upload | None:
    """Return the import that the user has said this one replaces, unless another has done so."""
    answer = upload.answers.get(EARLIER, BESIDE)
    standing = Q(state=ImportState.STORED) | Q(pk=upload.replaces_id)
    others = Upload.objects.filter(standing, campaign=upload.campaign_id)
    ids = others.values_list("pk", flat=True) if answer != BESIDE else ()
    return next((others.get(pk=pk) for pk in ids if str(pk) == answer), None)


def ask(dialogue: Dialogue, stored: Upload, default: str | None = None) -> str | None:
    options = {
        str(stored.pk): "Replace that import with this file",
        BESIDE: "Add its new rows beside that one: they are other readings",
    }
    text = (
        f"This looks like a changed version of {stored}, imported on {stored.created_at:%Y-%m-%d}, "
        "so readings could count twice. What is to be done?"
    )
    return dialogue.ask(EARLIER, text, options, default=default)


def compare(upload: Upload, dialogue: Dialogue, report: Report, storing: bool) -> None:
    """Call this once the file is read. A run that stores without an answer adds, and says so."""
    if not report.format or report.format == POINT_LIST:
        return
    lines = _checksums(dialogue)
    report.line_checksums = _packed(lines)
    adds = any(issubclass(keys.kinds()[slug], Measurement) for slug in report.new)
    if not adds or upload.replaces_id:
        return
    earlier = Upload.objects.filter(campaign=upload.campaign_id, state=ImportState.STORED)
    for stored in earlier.exclude(file__sha256=upload.file.sha256)[:FILES_COMPARED]:
        if _would_double(_unpacked(stored.report.get("line_checksums")), lines, stored, report):
            if ask(dialogue, stored, BESIDE if storing else None) == BESIDE:
                dialogue.tell(
                    f"Its rows are added beside those of {stored}, which is much like it."
                )
            return
