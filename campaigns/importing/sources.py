"""Telling what kind of file it is, and handing it to its reader."""

from typing import IO

from campaigns.formats import FormatError, instruments
from campaigns.formats.dialogue import Dialogue
from campaigns.importing import points
from campaigns.importing.naming import AskingNames
from campaigns.importing.report import Report
from campaigns.importing.survey_context import forget_other_make
from campaigns.importing.surveys import read_survey
from campaigns.models import Campaign, Station
from campaigns.tables import point_lists, reading
from campaigns.tables.rows import Reading
from campaigns.tables.shared import STATIONS, all_tables

TABLE = "Table"
POINT_LIST = f"{TABLE}: {STATIONS.title}"
OUTBOX = b'{"format":"feldbuch-outbox"'


def read_any(
    file: IO[bytes], campaign: Campaign, names: AskingNames, dialogue: Dialogue, report: Report
) -> Reading:
    head = file.read(instruments.HEAD)
    if head.startswith(OUTBOX):
        raise FormatError("This is an outbox file. Load it under Outbox, at the top of any page.")
    is_survey = instruments.detect(head)
    file.seek(0)
    if is_survey:
        survey = instruments.read(file.read(instruments.LARGEST_FILE + 1), dialogue)
        report.format = ", ".join(filter(None, (survey.format, survey.instrument)))
        forget_other_make(dialogue, report.format)
        return read_survey(survey, campaign, names, dialogue, report)
    tables = all_tables()
    table = tables[reading.detect(file, tables, dialogue)]
    report.format = f"{TABLE}: {table.title}"

    def read() -> Reading:
        file.seek(0)
        return reading.read_table(table, file, campaign, names, dialogue)

    first = read()
    # Under a header of our own, such as height_m, a height of 0 is meant.
    titles = (key.removeprefix("column:") for key, q in dialogue.asked.items() if q.answer)
    foreign = (title for title in titles if not table.knows(title))
    if table.model is Station and any(map(point_lists.is_height, foreign)):
        return points.without_placeholders(first, read, dialogue)
    return first
