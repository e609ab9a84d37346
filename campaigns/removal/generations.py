"""The ids of imported records, which follow from their readings or their codes.

While such a record lies in the bin with an undone import, the same readings get the next id.
"""

from collections.abc import Collection, Container, Iterator
from uuid import UUID

from campaigns.removal import keys
from campaigns.removal.keys import Kind


def later(pk: UUID, steps: int = 1) -> UUID:
    return UUID(int=(pk.int + steps) % 2**128)


def first_free(pk: UUID, spent: Container[UUID]) -> UUID:
    while pk in spent:
        pk = later(pk)
    return pk


def imported_again(model: Kind, ids: Collection[UUID]) -> Iterator[tuple[UUID, UUID]]:
    """Return those whose readings are stored outside the bin, each with the id that they have."""
    imported = [pk for (pk,) in keys.values(model, ids, upload__isnull=False)]
    for step in (1, -1):
        origins = {pk: pk for pk in imported}
        while origins:
            beside, origins = {later(pk, step): own for pk, own in origins.items()}, {}
            for pk, entry in keys.values(model, beside, "bin_entry", upload__isnull=False):
                if entry:
                    origins[pk] = beside[pk]
                else:
                    yield beside[pk], pk
