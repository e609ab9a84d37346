"""Telling what kind of file it is, and handing it to its reader."""

from typing import IO

from campaigns.formats.dialogue import Dialogue
from campaigns.importing.naming import AskingNames
from campaigns.importing.report import Report
from campaigns.models import Campaign
from campaigns.rows import Reading
from campaigns.tables import reading
from campaigns.tables.shared import all_tables


def read_any(
    file: IO[bytes], campaign: Campaign, names: AskingNames, dialogue: Dialogue, report: Report
) -> Reading:
    tables = all_tables()
    table = tables[reading.detect(file, tables, dialogue)]
    report.format = f"Table: {table.title}"
    file.seek(0)
    return reading.read_table(table, file, campaign, names, dialogue)
