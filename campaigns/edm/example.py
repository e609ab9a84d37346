"""The Heerbrugg campaign, from the raw readings of its Tables 1 to the results of its Tables 2."""

from collections.abc import Iterator

from campaigns.edm.models import EdmObservation
from campaigns.examples import Comparison, Example, import_file, rows_of
from campaigns.filters import with_results
from campaigns.models import Campaign
from campaigns.records.permissions import Actor
from campaigns.records.save import save

CREDIT = (
    "Deichl and Fischer, Basismessung Heerbrugg 1959, Teil IV. Model-transcribed from OCR text; "
    "figures that depend on a damaged value are left out of the comparison."
)
# The report's column, our value, the tolerance and the decimals to show.
QUANTITIES = (
    ("nm_ppm", "refractivity_ppm", 0.01, 3),
    ("sr_m", "ellipsoidal_distance_m", 0.002, 4),
    ("ss_m", "slope_distance_m", 0.002, 4),
)


def load(actor: Actor) -> Campaign:
    campaign = Campaign(
        name="Heerbrugg 1960–1971 (example)",
        description="Microwave and light distances across the Rhine valley, 7 to 44 km long. "
        "From Deichl and Fischer, Basismessung Heerbrugg 1959, Teil IV; model-transcribed.",
        ellipsoid="hayford",
        latitude_deg=47.3333,
        coordinate_system="EPSG:31467",
        time_zone="Europe/Zurich",
        convention="heerbrugg",
        pressure_unit="mmhg",
    )
    save(actor, campaign)
    for table in ("stations", "instruments", "edm-observations"):
        import_file(actor, campaign, table, f"heerbrugg/{table}.csv")
    return campaign


def compare(campaign: Campaign | None) -> Iterator[Comparison]:
    stored = with_results(EdmObservation.objects.filter(campaign=campaign))
    values: dict[str, dict[str, float]] = {
        o.label: o.result.shown.values if o.result.shown else {} for o in stored
    }
    printed_columns = {column for column, *_ in QUANTITIES}
    for row in rows_of("heerbrugg/published.csv"):
        suspect = set(row["suspect_fields"].split()) - {"date", "time"}
        for column, key, tolerance, decimals in QUANTITIES:
            if column not in suspect and suspect <= printed_columns:
                computed = values[row["id"]].get(key)
                yield Comparison(
                    f"{row['id']} {key}", float(row[column]), computed, tolerance, decimals
                )


HEERBRUGG = Example(CREDIT, compare, load)
