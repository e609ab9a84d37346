"""The campaign report, section by section."""

from uuid import UUID

from django.utils import timezone

from campaigns.documents import Block, Document, Text
from campaigns.models import Campaign
from campaigns.report import basis, results
from campaigns.report.standing import STAMP, Standing, approvals, signatures, verdict
from campaigns.results.sides import sides_of
from reductions import __version__


def footer(campaign: Campaign) -> str:
    now = timezone.now().astimezone(campaign.zone)
    return f"Feldbuch {__version__}, campaign {campaign.pk.hex[:8]}, {now:%Y-%m-%d %H:%M %Z}"


def report(campaign: Campaign) -> Document:
    standing = Standing.of(campaign)
    methods = standing.methods
    used, sides = basis.Used.by(campaign, methods), sides_of(campaign.pk)
    body: list[Block] = [
        standing.table(),
        Text("± is one standard uncertainty. Shaded rows are not ready to sign.", "hint"),
        *basis.settings(campaign, used),
        *basis.stations(campaign, sides),
        *basis.instruments(used),
    ]
    names: dict[UUID, str] = {}
    for method in methods:
        printed = results.printed(method, campaign)
        names |= {protocol.pk: str(protocol) for protocol in printed[0]}
        body += results.results(method, printed, standing.counts[method.slug]["counted"])
    body += results.side_means(campaign, sides)
    body += results.warnings(campaign, methods)
    body += results.exclusions(campaign, methods)
    body += basis.conventions(campaign, used)
    body += basis.files(campaign)
    body += approvals(campaign, standing, names)
    # No lock keeps the crews from working meanwhile.
    hindrances = standing.hindrances
    if Standing.of(campaign) != standing:
        hindrances.append("the campaign changed while this report was made")
    blocks = [verdict(hindrances), Text(campaign.description), *body, *signatures(hindrances)]
    title = f"Campaign report: {campaign}"
    return Document(title, footer(campaign), blocks, STAMP if hindrances else "")
