"""Where a station's adjusted coordinates came from, and what it had before."""

import datetime as dt
from dataclasses import dataclass
from typing import Any
from uuid import UUID


@dataclass(frozen=True)
class Adoption:
    """One entry of `Station.adoptions`. Ids and names are text, as the source may be far away.

    `before` and `after` have the fields of the parts that it changed; `before` also `provisional`.
    """

    at: str
    user: str
    campaign: str
    campaign_name: str
    network: str
    network_name: str
    reduction: str
    approved: bool
    before: dict[str, Any]
    after: dict[str, Any]

    @property
    def moment(self) -> dt.datetime:
        return dt.datetime.fromisoformat(self.at)

    def is_from(self, campaign: UUID) -> bool:
        return self.campaign == str(campaign)


def is_adoption(entry: Any, fields: dict[str, tuple[type, ...]]) -> bool:
    """Check an entry from an archive. `fields` has the types of the values that it may hold."""
    try:
        found = Adoption(**entry)
        for pk in (found.campaign, found.network, found.reduction):
            UUID(pk)
        values = (*found.before.items(), *found.after.items())
        return found.moment.tzinfo is not None and all(type(v) in fields[n] for n, v in values)
    except (TypeError, ValueError, KeyError, AttributeError):
        return False
