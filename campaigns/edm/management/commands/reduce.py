"""`feldbuch reduce`: reduce a table of EDM measurements, and store nothing."""

import uuid
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from campaigns.edm.table import TABLE
from campaigns.edm.unstored_survey import is_survey, read_distances
from campaigns.formats import values
from campaigns.management.output import ReportCommand
from campaigns.models import Campaign, Instrument, Record, Station
from campaigns.models.prefetch import Catalogue
from campaigns.records.validation import check
from campaigns.results.repeats import TILT, doubted
from campaigns.tables import Table
from campaigns.tables.reading import read_table
from campaigns.tables.rows import Names, Row, refuse_twins
from campaigns.tables.shared import STATIONS, instruments_table
from reductions.conventions import DEFAULT, SHIPPED
from reductions.ellipsoid import ELLIPSOIDS
from reductions.steps import Level

KEYS = ("refractivity_ppm", "ellipsoidal_distance_m", "slope_distance_m", "uncertainty_m")


def latitude(text: str) -> float:
    if abs(degrees := values.number(text)) > 90:
        raise ValueError
    return degrees


class FileNames(Names):
    """Takes a station that no file lists as one of which nothing is known."""

    def __init__(
        self, stations: list[Any], instruments: list[Any], catalogue: Catalogue, campaign: Campaign
    ) -> None:
        super().__init__(stations, instruments)
        self.catalogue, self.campaign = catalogue, campaign
        self.unlisted: dict[uuid.UUID, str] = {}

    def unknown(self, model: type[Record], text: str) -> uuid.UUID | None:
        if model is Instrument:
            if self.codes[Instrument]:
                raise ValueError(f"“{text}” is not in the file of instruments.")
            return None
        station = Station(campaign=self.campaign, code=text)
        self.catalogue.add([station])
        self.codes[Station][text], self.unlisted[station.pk] = station.pk, text
        return station.pk


class Command(ReportCommand):
    help = "Reduce a table of EDM measurements, or an instrument file. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        self.add_answers(parser)
        parser.add_argument("file", type=Path)
        parser.add_argument("--stations", type=Path, help="table of coordinates and heights")
        parser.add_argument("--instruments", type=Path, help="table of instruments")
        parser.add_argument("--convention", type=str.lower, choices=list(SHIPPED), default=DEFAULT)
        parser.add_argument(
            "--ellipsoid", type=str.lower, choices=list(ELLIPSOIDS), default="grs80"
        )
        parser.add_argument("--latitude", type=latitude, help="of the area, in degrees")

    def read(self, table: Table, path: Path, names: Names) -> list[tuple[Row, dict[str, Any]]]:
        """Read and check a file; return each row with its values."""
        dialogue = self.dialogue(self.options)
        with self.reading(path, dialogue) as file:
            if table is TABLE and is_survey(file):
                reading = read_distances(file, self.campaign, names, self.catalogue, dialogue)
            else:
                reading = read_table(table, file, self.campaign, names, dialogue)
            rows = sorted((row for batch in reading.batches for row in batch), key=lambda r: r.line)
        refuse_twins(rows, {})
        self.catalogue.add(row.record for row in rows)
        valid = [row for row in rows if not row.errors]
        for row in valid:
            row.record.tidy(self.catalogue)
        found, repeats = {}, {}
        for row, checked in zip(
            valid, check([r.record for r in valid], self.catalogue), strict=True
        ):
            row.errors += checked.evaluation.messages(Level.ERROR, Level.GAP)
            row.warnings += checked.evaluation.messages(Level.WARNING)
            found[row.line] = checked.evaluation.values
            if checked.evaluation.repeat and not getattr(row.record, "excluded", False):
                repeats[row.line] = checked.evaluation.repeat
        strays = dict(doubted(repeats, {line: found[line].get(TILT) for line in repeats}))
        for row in rows:
            row.warnings += [strays[row.line]] if row.line in strays else []
            for text in row.errors:
                self.say(f"{path}, line {row.line}{f' ({row.name})' if row.name else ''}: {text}")
        return [(row, found.get(row.line, {})) for row in rows]

    def read_list(self, table: Table, path: Path | None) -> list[Any]:
        rows = [row for row, _ in self.read(table, path, Names([], []))] if path else []
        if any(row.errors for row in rows):
            raise CommandError(f"{path} has errors, so nothing was reduced.")
        return [row.record for row in rows]

    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        self.options = options
        self.campaign = Campaign(
            convention=options["convention"],
            ellipsoid=options["ellipsoid"],
            latitude_deg=options["latitude"],
        )
        self.catalogue = Catalogue([self.campaign], stored=False)
        stations = self.read_list(STATIONS, options["stations"])
        instruments = self.read_list(instruments_table(), options["instruments"])
        names = FileNames(stations, instruments, self.catalogue, self.campaign)
        results = []
        for row, found in self.read(TABLE, file, names):
            for _, pk in row.record.references() if stations else ():
                if (code := names.unlisted.get(pk)) and (
                    text := f"Station “{code}” is not in the file of stations."
                ) not in row.warnings:
                    row.warnings.append(text)
            figures = {key: found.get(key) for key in KEYS}
            name = row.name or f"line {row.line}"
            results.append({"id": name, **figures, "warnings": row.warnings, "errors": row.errors})
        if stations and names.unlisted:
            unlisted = ", ".join(names.unlisted.values())
            self.say(f"{file}: Stations not in {options['stations']}: {unlisted}.")
        hidden = ("errors",) if format == "table" else ()
        self.report(results, format, lambda row, key: 2 if key.endswith("ppm") else 4, hidden)
        if failed := sum(bool(result["errors"]) for result in results):
            raise CommandError(f"{failed} of {len(results)} rows could not be reduced.")
