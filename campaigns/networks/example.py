"""The Heerbrugg network: from the side means of Table 8.5, and from what measurements survive."""

from collections.abc import Iterator
from itertools import chain

from campaigns.examples import Comparison, Example, import_file, rows_of
from campaigns.models import Campaign
from campaigns.networks.models import Network
from campaigns.networks.models.weights import STATED
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all

PUBLISHED = "Side means of Table 8.5"
SURVIVING = "Surviving measurements"
WHY_THEY_DIFFER = (
    "This differs from Table 8.7 because its observations do. Every mean of Table 8.5 includes a "
    "series of 1960 whose tables are lost, so no mean can be rebuilt, and the sides to Hoher "
    "Freschen rest here on two readings of one day. The raw readings that survive reach too few "
    "sides to fix the network; the others enter as the report reduced them. Its four lines to the "
    "auxiliary point 6R are left out, and its blunder on side 1-5 is excluded. Repeats are "
    "combined by Ansatz 2, as Ansatz 1 gives no possible covariance for those of side 1-2."
)
# Of Table 8.7, in metres: the tolerances of a side and of its error; and m₀ with its tolerance.
SIDE_TOLERANCE, ERROR_TOLERANCE, M0 = 0.0015, 0.001, (0.689, 0.0005)


def _load(actor: Actor, campaign: Campaign | None) -> Campaign:
    assert campaign
    for name in ("side-means", "reduced-distances"):
        import_file(actor, campaign, "given-observations", f"heerbrugg/{name}.csv")
    networks = [
        Network(label=PUBLISHED, note="The report's preferred solution, Table 8.7."),
        Network(
            label=SURVIVING, note=WHY_THEY_DIFFER, repeats="ansatz-2", published_means="ignore"
        ),
    ]
    for network in networks:
        network.campaign, network.takes, network.weights = campaign, "all", STATED
    save_all(actor, networks)
    return campaign


def _compare(campaign: Campaign | None) -> Iterator[Comparison]:
    reduction = Network.objects.get(campaign=campaign, label=PUBLISHED).result.shown
    values = reduction.values if reduction else {}
    sides = {f"{row['from']}-{row['to']}": row for row in values.get("observations", ())}
    for printed in rows_of("heerbrugg/adjusted-sides.csv"):
        name, side = f"side {printed['side']}", sides.get(printed["side"])
        length, error = (side["adjusted"], side["adjusted_sigma"] / 1000) if side else (None, None)
        yield Comparison(
            f"{name} adjusted_m", float(printed["length_m"]), length, SIDE_TOLERANCE, 4
        )
        yield Comparison(f"{name} error_m", float(printed["error_m"]), error, ERROR_TOLERANCE, 4)
    yield Comparison("network m0", M0[0], values.get("m0"), M0[1], 4)


def with_networks(distances: Example) -> Example:
    """Continue the example of the campaign's distances."""
    return Example(
        distances.credit,
        lambda campaign: chain(distances.compare(campaign), _compare(campaign)),
        lambda actor: _load(actor, distances.load(actor)),
    )
