"""The records that a batch refers to, fetched with a number of queries that does not grow."""

import copy
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar
from uuid import UUID

from campaigns.models import (
    Calibration,
    Campaign,
    CampaignRecord,
    Instrument,
    Record,
    Station,
    staging,
)
from campaigns.models.convention import convention_named
from reductions.conventions import Convention

Wanted = TypeVar("Wanted", bound=Record)


class Catalogue:
    """Looks up records by id. With `stored=False` it knows only what it is given."""

    def __init__(self, records: Iterable[Record] = (), *, stored: bool = True) -> None:
        self.stored = stored
        # Takes the place of the campaign's, while the campaign is recomputed.
        self.convention_on_trial: Convention | None = None
        # By the id as a number, as hashing a UUID takes a call in Python.
        self._records: dict[tuple[type[Record], int], Record] = {}
        self._calibrations: dict[UUID, list[Calibration]] = defaultdict(list)
        self._conventions: dict[str, Convention] = {}
        # When its stations adopted coordinates, and for whom they are looked up.
        self.adopted_at: set[dt.datetime] = set()
        self._viewer: Record | None = None
        self._seen: dict[int, tuple[Station, Station]] = {}
        given = list(records)
        # The campaign whose records are evaluated, and whose refusals of calibrations hold.
        self._campaign = next((r.campaign_id for r in given if isinstance(r, CampaignRecord)), None)
        self.add(given)

    def within(self, campaign: UUID) -> "Catalogue":
        """Return the same catalogue, for the records of this one among its campaigns."""
        view = copy.copy(self)
        view._campaign = campaign
        return view

    def seen_by(self, protocol: Record) -> "Catalogue":
        """Return the same catalogue, with the stations as `Station.seen_by` gives them."""
        view = copy.copy(self)
        view._viewer, view._seen = protocol, {}
        return view

    def _as_seen(self, record: Record) -> Record:
        if not (
            self.adopted_at and self._viewer and isinstance(record, Station) and record.adoptions
        ):
            return record
        # The stored one is kept beside it, so that no other record gets its identity.
        if id(record) not in self._seen:
            self._seen[id(record)] = record, record.seen_by(self._viewer)
        return self._seen[id(record)][1]

    def add(self, records: Iterable[Record]) -> None:
        """Take in these records, and fetch all that they refer to."""
        fresh = list(records)
        while fresh:
            self._records.update({(type(record), record.id.int): record for record in fresh})
            stations = (r for r in fresh if isinstance(r, Station) and r.adoptions)
            self.adopted_at.update(a.moment for station in stations for a in station.adopted)
            if not self.stored:
                return
            self._fetch_calibrations([r for r in fresh if isinstance(r, Instrument)])
            missing: dict[type[Record], set[UUID]] = defaultdict(set)
            for record in fresh:
                for model, pk in record.references():
                    if (model, pk.int) not in self._records:
                        missing[model].add(pk)
            # A check refuses what is in the bin, and says so.
            with staging.with_bin():
                fresh = [
                    record
                    for model, ids in missing.items()
                    for record in model.objects.in_bulk(ids).values()
                ]

    def _fetch_calibrations(self, instruments: list[Instrument]) -> None:
        for calibration in Calibration.objects.filter(instrument__in=instruments, withdrawn=False):
            calibration.instrument = self.get(Instrument, calibration.instrument_id)
            self._calibrations[calibration.instrument_id].append(calibration)

    def find(self, model: type[Wanted], pk: UUID | None) -> Wanted | None:
        record = self._records.get((model, pk.int)) if pk else None
        record = record and self._as_seen(record)
        return record if isinstance(record, model) else None

    def get(self, model: type[Wanted], pk: UUID) -> Wanted:
        record = self._as_seen(self._records[model, pk.int])
        assert isinstance(record, model)
        return record

    def campaign_of(self, record: CampaignRecord) -> Campaign:
        return self.get(Campaign, record.campaign_id)

    def convention(self, campaign: Campaign) -> Convention:
        if self.convention_on_trial:
            return self.convention_on_trial
        if campaign.convention not in self._conventions:
            self._conventions[campaign.convention] = convention_named(campaign.convention)
        return self._conventions[campaign.convention]

    def calibrations(self, instrument: Instrument, part: str = "") -> list[Calibration]:
        """Return the calibrations that are neither withdrawn nor refused, the oldest first.

        The parts of a total station are calibrated apart: one that has only the values of
        another part leaves those of this `part` in force.
        """
        every, campaign = self._calibrations[instrument.pk], self.find(Campaign, self._campaign)
        if part and instrument.has_parts:
            every = [c for c in every if c.values_of(part) or not c.values]
        if campaign and campaign.refused_calibrations:
            return [calibration for calibration in every if calibration.pk not in campaign.refused]
        return every

    def has_refused(self, instrument: Instrument) -> bool:
        return len(self.calibrations(instrument)) < len(self._calibrations[instrument.pk])
