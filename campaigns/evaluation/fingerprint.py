"""The fingerprint of all from which a reduction's input is made.

No method lists its inputs: they are the protocol, and whatever it has said that it depends on.
"""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from campaigns.models import Record

# Raise this with any change to what a fingerprint covers. Those of version 1 have no prefix.
VERSION = 2
PREFIX, LENGTH = f"{VERSION}:", 64
# Fields that only describe a record, and enter no computation.
DESCRIPTIVE = frozenset(
    {"code", "description", "height_datum", "keeper", "label", "name", "note", "office", "site"}
)

# The digests of records by their identity, as the protocols of a batch share most of theirs.
Digests = dict[int, str]


def digest(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def _of_record(record: Record, known: Digests) -> str:
    """Leave out what is empty, so that a field added in a later version changes nothing."""
    if id(record) not in known:
        content = {
            name: value
            for name, value in record.content().items()
            if (value or (value == 0 and value is not False)) and name not in DESCRIPTIVE
        }
        known[id(record)] = digest(content)
    return known[id(record)]


def fingerprint(convention: str, inputs: Mapping[str, Any], known: Digests) -> str:
    """A convention never changes, so its name stands for all its parts."""
    plain = {
        key: _of_record(value, known) if isinstance(value, Record) else value
        for key, value in inputs.items()
    }
    return (PREFIX + digest([convention, plain]))[:LENGTH]


def is_comparable(stored: str) -> bool:
    """Return whether a stored fingerprint is of this version."""
    return stored.startswith(PREFIX)
