"""The Munich Tellurometer measurements of 1958, from transit times to the errors of the sides."""

from collections.abc import Iterator

from campaigns import registry
from campaigns.edm.models import EdmObservation
from campaigns.examples import Comparison, Example, import_file, rows_of
from campaigns.models import Campaign
from campaigns.records.permissions import Actor
from campaigns.records.save import save
from campaigns.results.sides import daily_means, in_force, sides_of

FOLDER = "munich-tellurometer"
CREDIT = (
    "Kneißl and Sigl 1959, Tellurometer measurements in the Munich base extension net. "
    "Model-transcribed from OCR text. Six rows have a damaged time or refractivity: they, and the "
    "means and errors that include them, are left out of the comparison, as are the five errors "
    "of Table 2 that do not follow from the report's own rule."
)
# The tolerances of a slope distance, a daily mean and an error, in metres.
DISTANCE, DAILY_MEAN, ERROR = 0.003, 0.001, 0.002


def load(actor: Actor) -> Campaign:
    campaign = Campaign(
        name="Munich Tellurometer 1958 (example)",
        description="81 microwave distances on 16 sides of 8 to 56 km. Heights and coordinates "
        "do not survive, so it ends at slope distances and their means, under Sides. "
        "From Kneißl and Sigl 1959; model-transcribed.",
        ellipsoid="bessel",
        latitude_deg=48.2,
        time_zone="Europe/Berlin",
        convention="munich-1958",
        pressure_unit="mmhg",
    )
    save(actor, campaign)
    for table in ("stations", "instruments", "edm-observations"):
        import_file(actor, campaign, table, f"{FOLDER}/{table}.csv")
    return campaign


def compare(campaign: Campaign | None) -> Iterator[Comparison]:
    assert campaign
    lines = {o.label: o for o in in_force(registry.method_of(EdmObservation), campaign.pk)}
    printed = rows_of(f"{FOLDER}/published.csv")
    damaged = {(row["side"], row["date"]) for row in printed if row["damaged"]}
    for row in (row for row in printed if not row["damaged"]):
        published, computed = float(row["slope_distance_m"]), lines[row["id"]].distance_m
        yield Comparison(f"{row['id']} slope_distance_m", published, computed, DISTANCE, 4)
    for row in rows_of(f"{FOLDER}/daily-means.csv"):
        if (row["side"], row["date"]) not in damaged:
            days = daily_means(lines[r["id"]] for r in printed if r["side"] == row["side"])
            mean = next(found.mean for day, found in days.items() if str(day) == row["date"])
            name = f"{row['side']} mean of {row['date']}"
            yield Comparison(name, float(row["mean_m"]), mean, DAILY_MEAN, 4)
    sides = {f"{s.from_station.code}-{s.to_station.code}": s for s in sides_of(campaign.pk)}
    for row in rows_of(f"{FOLDER}/errors.csv"):
        for key in ("scatter_m", "error_of_mean_m"):
            if row[key] and row["side"] not in {side for side, _ in damaged}:
                computed = getattr(sides[row["side"]], key)
                yield Comparison(f"{row['side']} {key}", float(row[key]), computed, ERROR, 4)


MUNICH = Example(CREDIT, compare, load)
