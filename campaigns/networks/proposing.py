"""The network that a campaign's observations suggest."""

import uuid

from campaigns.errors import Invalid
from campaigns.evaluation.network_input import Observing
from campaigns.models import Campaign, State, Upload
from campaigns.models.results import Status
from campaigns.networks.evaluation.gathering import feeding_methods
from campaigns.networks.models import Network
from campaigns.records.permissions import Actor
from campaigns.records.save import save

LABEL = "Adjustment"
# Of each method, so many protocols tell the dimension.
SAMPLE = 50


def dimension_of(campaign: uuid.UUID, upload: Upload | None = None) -> str | None:
    """Return the highest dimension that the readings serve, or None if there are none."""
    found = set()
    for method in feeding_methods():
        rows = method.model.objects.filter(campaign=campaign, excluded=False)
        for protocol in (rows.filter(upload=upload) if upload else rows)[:SAMPLE]:
            assert isinstance(protocol, Observing)
            found.add(protocol.dimension)
    return "3d" if len(found) > 1 else next(iter(found), None)


def propose(network: Network, upload: Upload | None = None) -> None:
    """Let a new network take drafts too, hold the known stations, and do without loose points."""
    network.label = f"{LABEL} of {upload}"[:100] if upload else LABEL
    network.dimension = dimension_of(network.campaign_id, upload) or network.dimension
    network.takes, network.holds_known, network.sets_aside = "all", True, True
    network.on_the_ground = network.dimension != "1d" and not network.campaign.coordinate_system
    network.choice = [{"use": "only", "file": str(upload.pk)}] if upload else []


def adjust(actor: Actor, campaign: Campaign, upload: Upload | None = None) -> tuple[Network, bool]:
    """Return the proposed network, and whether it is new. One that is up to date serves again."""
    if dimension_of(campaign.pk, upload) is None:
        cure = "Import an instrument's file, or enter distances, angles or levellings."
        raise Invalid.of("file" if upload else "campaign", f"There is nothing to adjust. {cure}")
    network = Network(campaign=campaign)
    propose(network, upload)
    stored = Network.objects.filter(campaign=campaign)
    alike = stored.filter(holds_known=True, takes="all", dimension=network.dimension)
    for other in alike.filter(excluded=False, from_date=None, to_date=None):
        serves = other.state != State.APPROVED or other.result.status == Status.CURRENT
        if serves and other.choice == network.choice:
            return other, False
    # The same for a second click that overtakes the first.
    network.pk = uuid.uuid5(
        campaign.pk, f"{LABEL} {Network._base_manager.filter(campaign=campaign).count()}"
    )
    if stored.filter(label=network.label).exists():
        network.label = f"{network.label[:90]} {stored.count() + 1}"
    saved = save(actor, network)
    return saved.record, saved.created
