"""A set-up: all that was measured while an instrument stood over a station."""

import datetime as dt
from typing import NamedTuple, Self
from uuid import UUID

from django.db import models

from campaigns.models.base import Measurement


def total_station_field(hint: str) -> "models.BooleanField[bool, bool]":
    """Declare the mark of a set-up's protocols, whose instrument may have been entered as two."""
    return models.BooleanField("shot with a total station", default=False, help_text=hint)


def rounded_height(metres: float | None) -> float | None:
    """Round to 0.1 mm; in two steps, so that the noise of a conversion from feet cannot tip it."""
    return None if metres is None else round(round(metres, 7), 4)


class SetUp(NamedTuple):
    """What the protocols of one set-up share. No record holds it, so it fits those of any version.

    A station that is occupied again on that day, at that height and in that file counts as the
    same set-up. Mostly the tripod has then stayed, and if not, this claims too little.
    """

    station: UUID
    date: dt.date | None
    upload: UUID | None
    # In metres, to 0.1 mm.
    instrument_height: float | None

    @classmethod
    def of(cls, protocol: Measurement, station: UUID, height: float | None) -> Self:
        return cls(station, protocol.date, protocol.upload_id, rounded_height(height))
