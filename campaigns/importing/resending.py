"""A corrected file starts from the answers that were given in the preview of the faulty one."""

from contextlib import suppress
from itertools import islice
from typing import IO

from campaigns.formats import FormatError, tabular
from campaigns.formats.dialogue import LEAVE_OUT, Dialogue
from campaigns.formats.sheets import excerpt
from campaigns.importing import uploads
from campaigns.importing.replacing import AGAIN
from campaigns.models import ImportState, Upload
from campaigns.records.permissions import Actor
from campaigns.tables import detecting
from campaigns.tables.shared import all_tables

# The answers that say how a table is laid out, as against what is to be done with its rows.
LAYOUT = ("column:", "missing:", "station:", "instrument:", "table", "sheet", "coordinate_order")
MOST_COMPARED = 5


def send(actor: Actor, faulty: Upload, name: str, content: IO[bytes]) -> Upload:
    """Preview a file that the user calls the correction of another. Its lines may have moved."""
    upload = uploads.keep(actor, faulty.campaign, name, content)
    answers = {
        key: answer for key, answer in faulty.answers.items() if key not in (LEAVE_OUT, AGAIN)
    }
    uploads.start(actor, upload, answers, store=False)
    return upload


def _layout(upload: Upload) -> dict[str, str]:
    return {key: answer for key, answer in upload.answers.items() if key.startswith(LAYOUT)}


def _top_cells(upload: Upload, answers: dict[str, str]) -> set[str]:
    dialogue = Dialogue(answers)
    with upload.file.open() as file, suppress(FormatError):
        sheet = tabular.open_sheet(
            file, detecting.knower(all_tables().values(), dialogue), dialogue
        )
        cells = (cell for _, row in islice(sheet.source(), 300) for cell in row)
        return {*sheet.header, *map(excerpt, cells)}
    return set()


def _resembles(earlier: Upload, upload: Upload, cells: set[str]) -> bool:
    """Tell by the cells that its preview showed, or by the file's name and most of its titles."""
    columns = [q for q in earlier.report.get("questions", ()) if q.get("column")]
    samples = [cell in cells for question in columns for cell in question["samples"]]
    titles = [question["column"] in cells for question in columns]
    is_numbered = any(q["column"].startswith("Column ") for q in columns[:1])
    is_namesake = str(earlier) == str(upload) and not is_numbered
    return 2 * sum(samples) > len(samples) or (is_namesake and 3 * sum(titles) > 2 * len(titles))


def inherit(upload: Upload) -> str:
    """Give a new import the layout of the user's unfinished one of nearly the same file.

    Return the notice that says so, if there is such an import.
    """
    if upload.report or not upload.user_id:
        return ""
    own = Upload.objects.filter(campaign=upload.campaign_id, user=upload.user_id)
    latest = own.filter(created_at__lt=upload.created_at).select_related("file")[:MOST_COMPARED]
    waiting = [
        one
        for one in latest.defer("report")
        if one.state == ImportState.CHECKED
        and any(key.startswith(("column:", "missing:", "coordinate_order")) for key in one.answers)
    ]
    if not waiting:
        return ""
    cells = _top_cells(upload, _layout(waiting[0]) | upload.answers)
    # Once a correction has been stored, the faulty file is done with.
    like = next((one for one in latest if _resembles(one, upload, cells)), None)
    if like is None or like not in waiting or not _layout(like).keys() - upload.answers.keys():
        return ""
    if upload.answers.get("table", "") not in ("", _table_of(like)):
        return ""
    upload.answers = _layout(like) | upload.answers
    return f"The columns are read as you chose for {like}, which was not imported."


def _table_of(upload: Upload) -> str:
    return next((q["answer"] for q in upload.report["questions"] if q["key"] == "table"), "")
