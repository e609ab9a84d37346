"""The campaign report: results, standing and signatures, then an appendix with their basis."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import UUID

from django.utils import timezone

from campaigns.documents import Block, Document, Heading, Table, Text
from campaigns.documents.numbers import fixed
from campaigns.models import Campaign
from campaigns.registry import Method
from campaigns.report import basis, results
from campaigns.report.standing import STAMP, Standing, approvals, signatures, verdict
from campaigns.results.sides import sides_of
from reductions import __version__

# A section with more rows than this would bury the signatures.
MOST_IN_FRONT = 25


def footer(campaign: Campaign) -> str:
    now = timezone.now().astimezone(campaign.zone)
    return f"Feldbuch {__version__}, campaign {campaign.pk.hex[:8]}, {now:%Y-%m-%d %H:%M %Z}"


@dataclass
class _Sections:
    front: list[Block] = field(default_factory=list)
    appendix: list[Block] = field(default_factory=list)

    def add_if_short(self, section: Iterable[Block]) -> None:
        """Put a long section into the appendix, and say so under its heading."""
        blocks = list(section)
        rows = sum(len(block.rows) for block in blocks if isinstance(block, Table))
        if rows > MOST_IN_FRONT:
            self.front += [blocks[0], Text(f"See the appendix, which has {fixed(rows, 0)} rows.")]
            self.appendix += blocks
        else:
            self.front += blocks


def _leading(methods: list[Method]) -> list[Method]:
    """Return the methods that give what a client asked for: coordinates before lengths."""
    found = [m for m in methods if m.leads] or [m for m in methods if m.certifies]
    return sorted(found, key=lambda method: not method.heavy)


def report(campaign: Campaign, appendix: bool = True) -> Document:
    standing = Standing.of(campaign)
    methods = standing.methods
    used, sides = basis.Used.by(campaign, methods), sides_of(campaign.pk)
    counted = [method for method in methods if standing.counts[method.slug]["counted"]]
    leading = _leading(counted) or ([] if sides else counted)
    sections, details = _Sections(), list[Block]()
    names: dict[UUID, str] = {}
    methods = [*leading, *(method for method in methods if method not in leading)]
    for method in methods:
        printed = results.printed(method, campaign)
        names |= {protocol.pk: str(protocol) for protocol in printed[0]}
        summary = results.summary(method, printed, standing.counts[method.slug]["counted"])
        if method in leading:
            sections.front += [
                *summary,
                *results.details(method, printed[0], campaign, minor=False),
            ]
        if appendix:
            details += [] if method in leading else summary
            details += results.details(
                method, printed[0], campaign, minor=method in leading or None
            )
    # Beside coordinates, the sides are only a step on the way.
    of_sides = sections.appendix if any(method.heavy for method in leading) else sections.front
    of_sides += results.side_means(campaign, sides)
    sections.front += standing.blocks()
    for section in (*results.warnings(campaign, methods), results.exclusions(campaign, methods)):
        sections.add_if_short(section)
    sections.front += [*basis.settings(campaign, used), *basis.instruments(used)]
    sections.add_if_short(approvals(campaign, standing, names))
    closing: list[Block] = [Text("The appendix is left out of this copy.", "hint")]
    if appendix:
        closing = [*basis.stations(campaign, sides), *sections.appendix]
        closing += [*basis.conventions(campaign, used), *basis.files(campaign), *details]
        closing = [Heading("Appendix", new_page=True), *closing] if closing else []
    # No lock keeps the crews from working meanwhile.
    hindrances = standing.hindrances
    if Standing.of(campaign) != standing:
        hindrances.append("the campaign changed while this report was made")
    opening = [verdict(hindrances), Text(campaign.office), Text(campaign.description)]
    blocks = [*opening, *sections.front, *signatures(hindrances), *closing]
    title = f"Campaign report: {campaign}"
    return Document(title, footer(campaign), blocks, STAMP if hindrances else "")
