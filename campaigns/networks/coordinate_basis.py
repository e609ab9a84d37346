"""What a coordinate list says besides its figures, as it stood when they were approved."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from django.contrib.auth.models import User

from campaigns.evaluation.citations import RESULT
from campaigns.models import Campaign, Instrument, Record, Reduction, Result
from campaigns.networks.evaluation.gathering import feeding_methods
from campaigns.networks.models import Network
from campaigns.records.signed import approvals
from campaigns.report.standing import approver, fault_of

Kind = TypeVar("Kind", bound=Record)


def _rows_at(
    model: type[Record], ids: Collection[UUID | str], moment: dt.datetime | None, *names: str
) -> list[dict[str, object]]:
    """Return fields of records as they were at a moment; as they are if there is no history."""
    rows = {row["id"]: row for row in model.objects.filter(pk__in=ids).values("id", *names)}
    if moment:
        earlier = model.history.filter(id__in=ids, history_date__lte=moment).order_by("history_id")
        rows |= {row["id"]: row for row in earlier.values("id", *names)}
    return list(rows.values())


def _at(model: type[Kind], ids: Collection[UUID | str], moment: dt.datetime | None) -> list[Kind]:
    names = (field.attname for field in model.content_fields())
    return [model(**row) for row in _rows_at(model, ids, moment, *names)]


def _cited(reduction: Reduction, prefix: str) -> list[str]:
    return [key.removeprefix(prefix) for key in reduction.sources if key.startswith(prefix)]


def is_cautious(values: Mapping[str, Any]) -> bool:
    """Return whether the observations are better than the errors that the result carries."""
    return values["m0"] is not None and bool(values["m0"] < 1 <= values["m0_used"])


def _reservations(network: Network, reduction: Reduction) -> Iterator[str]:
    if network.excluded:
        yield "the network is excluded"
    if reduction != network.result.shown:
        yield "not the result in force"
    elif fault := fault_of(network):
        yield fault.lower()
    if count := len(reduction.values["outliers"]):
        yield f"{count} suspect observation{'s' * (count > 1)}"
    if reduction.values.get("control"):
        yield "control points do not fit"
    if reduction.values["global_test"] == "failed" and not is_cautious(reduction.values):
        yield "the global test failed"


@dataclass(frozen=True)
class Basis:
    """The records are only for printing. A list with `reservations` is provisional."""

    campaign: Campaign
    network: Network
    reduction: Reduction
    dates: list[dt.date]
    instruments: list[Instrument]
    # Who put the reduction in force and when, if it is approved.
    approval: str
    reservations: list[str]

    @classmethod
    def of(cls, network: Network, reduction: Reduction) -> "Basis":
        moment = None if reduction == network.result.shown else reduction.created_at
        signed = None
        if reduction.pk == network.result.approved_id:
            signed = next(approvals(Network.objects.filter(pk=network.pk)), None)
            moment = signed[2] if signed else reduction.created_at
        (campaign,) = _at(Campaign, [network.campaign_id], moment)
        approval = ""
        if signed:
            who = approver(User.objects.filter(pk=signed[1] or 0).first())
            approval = f"by {who} on {signed[2].astimezone(campaign.zone):%Y-%m-%d %H:%M %Z}"
        used = Result.objects.filter(pk__in=_cited(reduction, RESULT)).order_by()
        slugs, rows = dict(used.values_list("pk", "method")), []
        for method in feeding_methods():
            ids = [pk for pk, slug in slugs.items() if slug == method.slug]
            tool = ["instrument_id"] if hasattr(method.model, "instrument_id") else []
            rows += _rows_at(method.model, ids, moment, "date", *tool)
        tools = {str(pk) for row in rows if (pk := row.get("instrument_id"))}
        tools.update(_cited(reduction, f"{Instrument._meta.model_name}:"))
        reservations = list(_reservations(network, reduction))
        if not (approval or reservations):
            reservations.append("the history lacks the approval")
        return cls(
            campaign,
            _at(Network, [network.pk], moment)[0],
            reduction,
            sorted({day for row in rows if isinstance(day := row["date"], dt.date)}),
            sorted(_at(Instrument, tools, moment), key=str),
            approval,
            reservations,
        )

    @cached_property
    def values(self) -> Mapping[str, Any]:
        return {**self.reduction.values, "length_unit": self.campaign.length_unit}

    @property
    def status(self) -> str:
        if not self.reservations:
            return f"Approved {self.approval}."
        approved = f" These figures were approved {self.approval}." if self.approval else ""
        return f"Provisional: {'; '.join(self.reservations)}.{approved}"
