"""What people outside a campaign have changed in the instruments that its results use."""

import datetime as dt
from dataclasses import dataclass
from operator import attrgetter
from typing import Any
from uuid import UUID

from campaigns.models import Calibration, Campaign, Dependency, Instrument

# How many of the installation's latest changes to instruments are looked through.
LOOKED_AT = 200


@dataclass(frozen=True)
class OutsideChange:
    at: dt.datetime
    user: str
    instrument: Instrument
    # Empty for a change of the instrument's own data.
    calibration: UUID | None
    what: str
    refused: bool


def uses(campaign: UUID, instrument: Instrument) -> bool:
    own = Dependency.objects.filter(result__campaign=campaign, result__removed=False)
    return own.filter(key=instrument.key).exists()


def outside_changes(campaign: Campaign) -> list[OutsideChange]:
    """Return those since the campaign began, the newest first."""
    members = campaign.members.values("user")
    calibrated, edited = (
        list(
            rows.filter(history_date__gt=campaign.created_at, history_user__isnull=False)
            .exclude(history_user__in=members)
            .select_related("history_user")[:LOOKED_AT]
        )
        for rows in (Calibration.history.all(), Instrument.history.filter(history_type="~"))
    )
    named = {row.instrument_id for row in calibrated} | {row.id for row in edited}
    instruments = Instrument.objects.in_bulk(named)
    used = {pk: one for pk, one in instruments.items() if uses(campaign.pk, one)}
    found = []

    def note(row: Any, instrument: UUID, calibration: UUID | None, what: str) -> None:
        who, refused = row.history_user.get_username(), calibration in campaign.refused
        found.append(
            OutsideChange(row.history_date, who, used[instrument], calibration, what, refused)
        )

    for row in (row for row in calibrated if row.instrument_id in used):
        done = "entered" if row.history_type == "+" else "withdrew" if row.withdrawn else "changed"
        note(row, row.instrument_id, row.id, f"{done} the calibration from {row.valid_from}")
    for row in (row for row in edited if row.id in used):
        if row.specification != getattr(row.prev_record, "specification", None):
            note(row, row.id, None, "changed the data")
    return sorted(found, key=attrgetter("at"), reverse=True)
