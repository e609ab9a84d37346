"""Publishing an approved result's lengths, and citing them."""

import copy
import uuid

from campaigns.access import Actor
from campaigns.evaluation import Evaluation
from campaigns.models import CertifiedLength, Protocol
from campaigns.saving import store
from reductions.steps import Level

KEYS = ("from_mark", "to_mark", "length_m", "uncertainty_m", "level")


def publish(actor: Actor, protocol: Protocol, reason: str) -> None:
    """Make the certified lengths those of the approved reduction, and withdraw all others."""
    stored = CertifiedLength.objects.filter(result=protocol.pk).in_bulk()
    approved = protocol.result.approved
    wanted = {pk: copy.copy(length) for pk, length in stored.items()}
    for length in wanted.values():
        length.withdrawn = True
    for entry in approved.values["lengths"] if approved else ():
        pk = uuid.uuid5(protocol.pk, repr((entry["from_mark"], entry["to_mark"])))
        length = wanted.setdefault(pk, CertifiedLength(pk=pk, result=protocol.result))
        for name, value in {
            "baseline": str(protocol),
            "reduction": approved,
            "withdrawn": False,
        }.items():
            setattr(length, name, value)
        vars(length).update({key: entry[key] for key in KEYS})
    pairs = ((stored.get(pk), length) for pk, length in wanted.items())
    store(
        actor,
        [(old, new) for old, new in pairs if not old or old.content() != new.content()],
        reason,
    )


def cite(length: CertifiedLength, evaluation: Evaluation, field: str) -> None:
    """Note that a result rests on a certified length, so that it follows that length's changes."""
    evaluation.rests_on(length, f"Certified length of {length}")
    if length.withdrawn:
        evaluation.report(
            Level.GAP, "withdrawn", field, f"The certified length of {length} is withdrawn."
        )
