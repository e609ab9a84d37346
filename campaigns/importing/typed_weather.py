"""Correcting, in a table of met readings, those that were typed with a protocol."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from uuid import UUID

from campaigns import registry
from campaigns.models import MetReading, Protocol, Record, Result
from campaigns.models.bulk import among
from campaigns.models.protocol import with_weather


class TypedWeather:
    """Such a reading shares its protocol's lock and review, so its edit is one of the protocol."""

    def __init__(self) -> None:
        self.protocols: dict[UUID | None, Protocol] = {}

    def fetch(self, records: Iterable[Record]) -> None:
        typed = {r.protocol_id for r in records if isinstance(r, MetReading) and r.protocol_id}
        by_method = defaultdict(list)
        missing = Result.objects.filter(
            among("pk", [pk for pk in typed if pk not in self.protocols])
        )
        for pk, method in missing.order_by().values_list("pk", "method"):
            by_method[method].append(pk)
        for method, ids in by_method.items():
            found = registry.methods[method].model.objects.filter(among("pk", ids)).order_by()
            self.protocols |= {protocol.pk: protocol for protocol in with_weather(list(found))}

    def protocol_of(self, record: Record) -> Protocol | None:
        return self.protocols.get(record.protocol_id) if isinstance(record, MetReading) else None

    def obstacle(self, record: Record, changed: Collection[str]) -> str:
        if self.protocol_of(record) is None or set(changed) <= set(MetReading.TYPED):
            return ""
        return (
            "This weather was typed with a protocol, and has no station, time or note of its "
            "own. Change those in the protocol, and put them back in the file."
        )

    def edit_of(self, record: Record) -> Record:
        """Return what is saved for an edited record: itself, or its protocol with the edit."""
        if (protocol := self.protocol_of(record)) is None:
            return record
        assert isinstance(record, MetReading)
        protocol.weather[record.slot] = record
        return protocol
