"""How far a campaign's work has come."""

from django.db.models import Count, Q

from campaigns.filters import OPEN_WARNINGS, STATUSES
from campaigns.models import Campaign, State
from campaigns.registry import Method


def counts(method: Method, campaign: Campaign) -> dict[str, int]:
    """Count protocols by review state and by the status of their results, the excluded apart."""
    counted = Q(excluded=False)
    cases = {
        **{state: counted & Q(state=state) for state in State.values},
        **{status.value: counted & condition for status, condition in STATUSES.items()},
        "open_warnings": OPEN_WARNINGS,
        "excluded": ~counted,
    }
    # Prefixed, as an aggregate may not have the name of a field.
    found = method.model.objects.filter(campaign=campaign).aggregate(
        **{f"n_{name}": Count("pk", filter=condition) for name, condition in cases.items()}
    )
    return {name: found[f"n_{name}"] for name in cases}
