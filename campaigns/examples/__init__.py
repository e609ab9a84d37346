"""The example campaigns as data. Each method's app registers the loaders of its own."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from campaigns import registry
from campaigns.api.serializers import serializer_of
from campaigns.importing import running, uploads
from campaigns.models import (
    Calibration,
    Campaign,
    ImportState,
    Instrument,
    Measurement,
    Protocol,
    Record,
)
from campaigns.records.permissions import Actor
from campaigns.records.save import save, save_all
from reductions.units import MICROMETRE, MILLIMETRE

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Comparison:
    """A published figure and ours. Lengths in metres."""

    quantity: str
    published: float
    computed: float | None
    tolerance: float
    decimals: int

    @property
    def within(self) -> bool:
        return self.computed is not None and abs(self.computed - self.published) <= self.tolerance


@dataclass(frozen=True)
class Example:
    """`load` stores the raw readings; `compare` is called once the workers have reduced them."""

    credit: str
    compare: Callable[[Campaign | None], Iterable[Comparison]]
    load: Callable[[Actor], Campaign | None] = lambda actor: None


def rows_of(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def import_file(actor: Actor, campaign: Campaign, table: str, name: str, **answers: str) -> None:
    """Import one of the examples' files as a user would."""
    with (FOLDER / name).open("rb") as file:
        upload = uploads.keep(actor, campaign, Path(name).name, file, ImportState.STORING)
    upload.answers = answers | ({"table": table} if table else {})
    running.run(upload)
    if upload.state != ImportState.STORED:
        raise ValueError(f"{name}: {upload.report['error'] or upload.report['rows'][0]}")


def load_records(actor: Actor, name: str) -> Campaign:
    """Store an example given as the API's JSON: a campaign, and lists of records by route.

    A record's `ref` lets later ones name it as "@ref". One with `exclude` is excluded for that
    reason.
    """
    document = json.loads((FOLDER / name).read_text(encoding="utf-8"))
    campaign = save(actor, Campaign(**document.pop("campaign"))).record
    models: dict[str, type[Record]] = {"instruments": Instrument, "calibrations": Calibration}
    models |= {slug: resource.model for slug, resource in registry.resources.items()}
    ids: dict[str, str] = {}

    def resolved(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: resolved(item) for key, item in value.items()}
        if isinstance(value, list):
            return [resolved(item) for item in value]
        return ids[value] if isinstance(value, str) and value.startswith("@") else value

    for route, rows in document.items():
        model, records = models[route], []
        parser = serializer_of(model)()
        owner = {"campaign": campaign.pk} if "campaign" in parser.fields else {}
        owner |= {"keeper": campaign.pk} if model is Instrument else {}
        for row in rows:
            ref, reason = row.pop("ref", None), row.pop("exclude", "")
            record = parser.write_into(model(), parser.run_validation(resolved(row) | owner))
            if isinstance(record, Measurement):
                record.excluded, record.exclusion_reason = bool(reason), reason
            ids[f"@{ref}"] = str(record.pk)
            records.append(record)
        save_all(actor, records, reason=f"Loaded from {name}")
    return campaign


def steps_in_metres(protocol: Protocol) -> dict[str, float]:
    """Return a result's steps by key, with lengths in metres and all else as shown."""
    steps = protocol.result.shown.steps if protocol.result.shown else []
    lengths = {"µm": MICROMETRE, "mm": MILLIMETRE}
    return {step["key"]: step["value"] * lengths.get(step["unit"], 1) for step in steps}


def compare_steps(name: str, steps: Mapping[str, Mapping[str, float]]) -> Iterator[Comparison]:
    """Compare a table of published figures with the steps of the protocols that it names."""
    for row in rows_of(name):
        computed = steps[row["protocol"]].get(row["step"])
        computed = None if computed is None else computed + float(row["nominal_m"] or 0)
        yield Comparison(
            row["quantity"], float(row["published"]), computed, float(row["tolerance"]), 8
        )


def load_all() -> None:
    for example in registry.examples.values():
        example.load(Actor(None))
