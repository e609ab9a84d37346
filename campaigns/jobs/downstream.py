"""How far a change reaches: through the results that depend on it, to those that use them."""

from collections.abc import Iterable
from uuid import UUID

from django.db.models import Q

from campaigns import registry
from campaigns.models import Dependency, Protocol
from campaigns.models.bulk import batches


def published_by(method: str, campaign: UUID, chosen: Iterable[Q]) -> set[str]:
    """Return the keys that some protocols of a campaign publish; each filter selects a batch."""
    model = registry.methods[method].model
    if model.published_keys is Protocol.published_keys:
        return set(model.campaign_keys(campaign))
    rows = model.objects.filter(campaign=campaign).order_by()
    return {key for some in chosen for p in rows.filter(some) for key in p.published_keys()}


def affected_keys(keys: Iterable[str]) -> set[str]:
    """Return these keys, and all that may change in turn when they do."""
    found: set[str] = set()
    fresh = set(keys)
    while fresh:
        found |= fresh
        for some in batches(list(fresh)):
            depending = Dependency.objects.filter(key__in=some, result__removed=False).order_by()
            chosen = [Q(pk__in=depending.values("result"))]
            groups = depending.values_list("result__method", "result__campaign").distinct()
            for method, campaign in groups:
                fresh |= published_by(method, campaign, chosen)
        fresh -= found
    return found
