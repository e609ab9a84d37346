"""The pages that trace a result back, and a calibration forward."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.models import Calibration, CertifiedLength, Reduction
from campaigns.results import traceability
from campaigns.views.common import actor_of, campaign_of, page

ROWS_SHOWN = 100


@require_safe
def trace(request: HttpRequest, campaign_id: UUID, pk: UUID) -> HttpResponse:
    campaign = campaign_of(request, campaign_id)
    reduction = get_object_or_404(Reduction, result__campaign=campaign, pk=pk)
    protocol = registry.methods[reduction.result.method].model.objects.get(pk=reduction.result_id)
    links = traceability.trace(actor_of(request), reduction)
    # After each line, as many lists end as the next line lies higher.
    depths = [link.depth for link in links[1:]] + [0]
    lines = [
        (link, after > link.depth, range(link.depth - after))
        for link, after in zip(links, depths, strict=False)
    ]
    context = {"reduction": reduction, "protocol": protocol, "lines": lines}
    return page(request, "campaign/trace.html", campaign, context)


@require_safe
def uses(
    request: HttpRequest, pk: UUID, model: type[Calibration] | type[CertifiedLength]
) -> HttpResponse:
    source = get_object_or_404(model, pk=pk)
    assert isinstance(source, Calibration | CertifiedLength)
    found = Paginator(traceability.uses(actor_of(request), source), ROWS_SHOWN)
    shown = found.get_page(request.GET.get("page"))
    context = {"source": source, "page": shown, "rows": traceability.described(list(shown))}
    return page(request, "installation/uses.html", None, context)
