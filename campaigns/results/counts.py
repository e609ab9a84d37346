"""How far a campaign's work has come. No table of the campaign's size is joined to another."""

from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery

from campaigns.filters import with_results
from campaigns.models import (
    Campaign,
    Dependency,
    Doubt,
    Job,
    JobState,
    Protocol,
    Result,
    State,
    Status,
)
from campaigns.models.bulk import batches
from campaigns.models.results import NOT_CURRENT, status_conditions
from campaigns.models.unsettled import keys_affected_now
from campaigns.registry import Method


def _counted(method: Method, campaign: Campaign) -> QuerySet[Result]:
    excluded = method.model.objects.filter(campaign=campaign, excluded=True).values("pk")
    staged = Job.objects.filter(campaign=campaign, state=JobState.HELD).values("pk")
    results = Result.objects.filter(campaign=campaign, method=method.slug).order_by()
    return results.exclude(pk__in=excluded).exclude(job__in=staged)


def _warned(method: Method, campaign: Campaign) -> list[QuerySet[Any]]:
    """Return the results with open warnings, in two parts that each have an index."""
    unapproved = _counted(method, campaign).filter(approved=None)
    own = Subquery(unapproved.filter(warned=False, pk=OuterRef("pk")).values("pk"))
    doubted = Doubt.objects.alias(own=own).filter(own__isnull=False).order_by()
    return [unapproved.filter(warned=True), doubted]


def _not_current(method: Method, campaign: Campaign) -> QuerySet[Result]:
    """Return the results that may not be current: from an index, unless some are unsettled."""
    counted = _counted(method, campaign)
    own = Dependency.objects.filter(result__campaign=campaign, result__method=method.slug)
    if any(own.filter(key__in=some).exists() for some in batches(keys_affected_now())):
        return counted
    return counted.filter(NOT_CURRENT)


def counts(method: Method, campaign: Campaign) -> dict[str, int]:
    """Count protocols by review state and by the status of their results, the excluded apart."""
    found = dict.fromkeys([*State.values, *Status.values, "open_warnings", "excluded"], 0)
    protocols = method.model.objects.filter(campaign=campaign).order_by()
    for excluded, state, number in protocols.values_list("excluded", "state").annotate(
        n=Count("*")
    ):
        found["excluded" if excluded else state] += number
    if total := sum(found[state] for state in State.values):
        cases = {
            s.value: Count("pk", filter=q)
            for s, q in status_conditions().items()
            if s != Status.CURRENT
        }
        found |= _not_current(method, campaign).aggregate(**cases)
        found[Status.CURRENT] = total - sum(found[status] for status in cases)
        found["open_warnings"] = sum(part.count() for part in _warned(method, campaign))
    return found


def some_warned(method: Method, campaign: Campaign, most: int) -> list[Protocol]:
    ids = [
        pk for part in _warned(method, campaign) for pk in part.values_list("pk", flat=True)[:most]
    ]
    return list(with_results(method.model.objects.filter(pk__in=ids), method.related)[:most])
