"""What was signed stays as it was: who approved a result, and what things were called then."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from campaigns.models import Protocol, Record, State
from campaigns.models.base import target_of
from campaigns.records.review import ADOPT, APPROVE


def approvals(protocols: QuerySet[Any]) -> Iterator[tuple[UUID, int | None, dt.datetime]]:
    """Return each approved protocol with the user and time of the step that put it in force."""
    approved = protocols.filter(state=State.APPROVED).order_by()
    waiting = dict(approved.values_list("pk", "result__approved"))
    entries = protocols.model.history.filter(id__in=approved.values("pk"), state=State.APPROVED)
    fields = ("id", "history_change_reason", "history_user_id", "history_date")
    for pk, reason, user, at in entries.order_by("-history_id").values_list(*fields).iterator():
        signed = (f"{action.done} (reduction {waiting.get(pk)})" for action in (APPROVE, ADOPT))
        if (reason or "").startswith(tuple(signed)):
            del waiting[pk]
            yield pk, user, at


def name_as_approved(protocols: Sequence[Protocol], related: Sequence[str]) -> set[tuple[str, str]]:
    """Give approved protocols their related records as they stood at the approval.

    The protocols are then only for printing. Returns each old name that differs, with today's.
    """
    if not protocols:
        return set()
    model, renamed = type(protocols[0]), set()
    chosen = model.objects.filter(pk__in=[protocol.pk for protocol in protocols])
    times = {pk: at for pk, _, at in approvals(chosen)}
    for name in related:
        target = target_of(model._meta.get_field(name))  # type: ignore[arg-type]
        assert target
        today: dict[Protocol, Record] = {p: getattr(p, name) for p in protocols if p.pk in times}
        edited = {p: record for p, record in today.items() if record and record.version > 1}
        versions = defaultdict(list)
        for row in target.history.filter(id__in={record.pk for record in edited.values()}):
            versions[row.id].append(row)
        for protocol, record in edited.items():
            earlier = (row for row in versions[record.pk] if row.history_date <= times[protocol.pk])
            if row := next(earlier, None):
                then = target(
                    id=row.id,
                    **{f.attname: getattr(row, f.attname) for f in target.content_fields()},
                )
                setattr(protocol, name, then)
                renamed |= {(str(then), str(record))} if str(then) != str(record) else set()
    return renamed
