"""What a new record takes over from an earlier one, and when that no longer holds.

static/field/draft.js follows the same rules as a form is typed, and without a connection.
"""

from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.forms.base import RecordForm
from campaigns.models import Campaign, Instrument, Measurement, Record, field_paths


def _stored(record: Record, campaign: Campaign, **wanted: Any) -> Record | None:
    """Return the campaign's newest record of this kind that fits."""
    with suppress(ValidationError):
        fitting = type(record).objects.filter(**wanted | {"campaign": campaign})
        return fitting.order_by("-created_at").first()
    return None


def start(
    form: type[RecordForm], record: Record, campaign: Campaign, user: Any, repeat: str
) -> Record | None:
    """Fill a new record from the one it repeats, or else from the user's last; return that one."""
    repeated = _stored(record, campaign, pk=repeat)
    source = repeated or _stored(record, campaign, created_by=user)
    paths = {*form.carried, *(form.repeated if repeated else ())}
    if isinstance(record, Measurement):
        record.date = timezone.localdate(timezone=campaign.zone)
        if isinstance(source, Measurement):
            # An old field book is typed in one sitting; a live crew needs today's date.
            if timezone.localdate(source.created_at, campaign.zone) == record.date:
                record.date = source.date
            if record.date != source.date and not repeated:
                paths -= set(form.for_one_day)
    if source is None or not paths:
        return None
    retired = [*Instrument.objects.filter(retired=True).values_list("pk", flat=True)]
    for path in paths:
        if (value := field_paths.read(source, path)) not in (None, *retired):
            field_paths.write(record, path, value)
    return source


def _label(form: RecordForm, path: str) -> str:
    return form.grids[path].grid.title if path in form.grids else str(form.fields[path].label)


def ties_of(form: RecordForm) -> dict[str, dict[str, Any]]:
    """Return `belongs_to` with the fields' labels, for the form's script."""
    return {
        path: {"label": _label(form, path), "owners": owners, "lasting": form.lasting.get(path)}
        for path, owners in form.belongs_to.items()
    }


def drop_misfits(form: RecordForm, campaign: Campaign) -> None:
    """In a form sent without scripts, empty and refuse what belongs to another line or set-up."""
    source = _stored(form.record, campaign, pk=form.data.get("started_from", ""))
    if source is None or not form.is_valid():
        return
    typed = dict(form.cleaned_data)
    typed |= {path: bound.grid.tidy(typed[path]) for path, bound in form.grids.items()}

    def is_unchanged(path: str) -> bool:
        return str(typed[path] or "") == str(field_paths.read(source, path) or "")

    texts: Any = form.data
    for path, owners in form.belongs_to.items():
        old = field_paths.read(source, path)
        changed = [owner for owner in owners if not is_unchanged(owner)]
        if changed and old not in (None, "", []) and typed[path] == old:
            holder, cells = form.lasting.get(path, ("", ()))
            kept = {
                f"{path}.{place}.{cell}"
                for place, row in enumerate(old if cells else ())
                if row and holder.format_map(row) not in changed
                for cell in cells
            }
            for name in [n for n in texts if n.partition(".")[0] == path and n not in kept]:
                del texts[name]
            message = (
                f"{_label(form, path)}: emptied{' in part' if kept else ''}, as it came from "
                f"{source}, and “{_label(form, changed[0])}” has changed. "
                "Type it again if it is needed."
            )
            form.refuse({path: [message]})
            texts["started_from"] = ""
