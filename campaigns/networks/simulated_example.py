"""A total station's day, simulated: from its download and control list to coordinates."""

from collections.abc import Iterator
from pathlib import Path

from campaigns.examples import FOLDER, Comparison, Example, import_file, rows_of
from campaigns.models import Campaign, Instrument
from campaigns.models.base import HeightKind
from campaigns.networks.models import Network
from campaigns.networks.proposing import adjust
from campaigns.records.permissions import Actor
from campaigns.records.save import save

JOB = "simulated-job"
DESCRIPTION = (
    "Simulated, not measured: a traverse between four control points, a free station and four side "
    "shots, as a total station of 1″ and 1 mm + 1.5 ppm would store them. The true coordinates are "
    "known, so the result can be judged. Start with Networks, or with the set-ups."
)
ACCURACY = {"accuracy_arcsec": 1, "sigma_a_mm": 1, "sigma_b_ppm": 1.5}
# In metres: about 3.5 σ of the weakest point.
TOLERANCE = 0.005


def load(actor: Actor, folder: Path = FOLDER / JOB, code: str = "simulated-ts") -> Campaign:
    """Take the steps that a user takes, with no answer but date and instrument."""
    campaign = Campaign(
        name="Simulated control survey",
        description=DESCRIPTION,
        coordinate_system="EPSG:25832",
        height_kind=HeightKind.SEA_LEVEL,
        geoid_height_m=48,
        time_zone="Europe/Berlin",
    )
    save(actor, campaign)
    own = {"name": "Simulated total station", "specification": ACCURACY, "keeper": campaign}
    save(actor, Instrument(kind="total_station", code=code, **own))
    import_file(actor, campaign, "", str(folder / "job.gsi"), date="2025-05-14", instrument=code)
    import_file(actor, campaign, "", str(folder / "control.csv"))
    adjust(actor, campaign)
    return campaign


def _compare(campaign: Campaign | None) -> Iterator[Comparison]:
    reduction = Network.objects.filter(campaign=campaign).earliest("created_at").result.shown
    points = {p["station"]: p for p in (reduction.values if reduction else {}).get("points", ())}
    for true in rows_of(f"{JOB}/truth.csv"):
        for axis in ("east_m", "north_m", "height_m"):
            found = points.get(true["station"], {}).get(axis)
            yield Comparison(f"{true['station']} {axis}", float(true[axis]), found, TOLERANCE, 4)


EXAMPLE = Example("A simulated control survey, against its true coordinates", _compare, load)
