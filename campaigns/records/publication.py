"""Publishing an approved result's lengths and calibrations to the installation."""

import copy
import uuid
from collections.abc import Iterator
from typing import Any

from campaigns.errors import Conflict
from campaigns.models import Calibration, CertifiedLength, Protocol, Record, Reduction
from campaigns.records.permissions import Actor
from campaigns.records.save import store

KEYS = ("from_mark", "to_mark", "length_m", "uncertainty_m", "level")
Entries = Iterator[tuple[object, dict[str, Any]]]


def _lengths(protocol: Protocol, reduction: Reduction) -> Entries:
    for entry in reduction.values.get("lengths", ()):
        details = {"baseline": str(protocol), "reduction": reduction}
        yield (entry["from_mark"], entry["to_mark"]), {key: entry[key] for key in KEYS} | details


def _calibrations(protocol: Protocol, reduction: Reduction) -> Entries:
    for entry in reduction.values.get("published_calibrations", ()):
        details = {"valid_from": protocol.date, "certificate": str(protocol)[:200]}
        yield (
            entry["instrument"],
            {"instrument_id": uuid.UUID(entry["instrument"]), "values": entry["values"], **details},
        )


def check(actor: Actor, protocol: Protocol, reduction: Reduction) -> None:
    """Refuse an approval that would publish a calibration which could not be typed in either."""
    for _, fields in _calibrations(protocol, reduction):
        calibration = Calibration(**fields)
        actor.require_write(calibration, None)
        same_day = calibration.instrument.calibrations.filter(
            valid_from=calibration.valid_from, withdrawn=False
        )
        if other := same_day.exclude(result=protocol.pk).first():
            raise Conflict(f"The {other} is in the way. Withdraw it first.", protocol)


def publish(actor: Actor, protocol: Protocol, reason: str) -> None:
    """Publish what the approved reduction holds, and withdraw all that it no longer does."""
    approved = protocol.result.approved
    for model, entries in ((CertifiedLength, _lengths), (Calibration, _calibrations)):
        stored: dict[uuid.UUID, Record] = dict(model.objects.filter(result=protocol.pk).in_bulk())
        wanted = {pk: copy.copy(record) for pk, record in stored.items()}
        for record in wanted.values():
            vars(record)["withdrawn"] = True
        for name, fields in entries(protocol, approved) if approved else ():
            pk = uuid.uuid5(protocol.pk, repr(name))
            record = wanted.setdefault(pk, model(pk=pk, result=protocol.result))
            for field, value in (fields | {"withdrawn": False}).items():
                setattr(record, field, value)
        pairs = ((stored.get(pk), record) for pk, record in wanted.items())
        store(
            actor,
            [(old, new) for old, new in pairs if not old or old.content() != new.content()],
            reason,
        )
