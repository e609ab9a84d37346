"""Template filters and tags."""

import math
import re
from typing import Any
from uuid import UUID

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from campaigns import registry
from campaigns.documents import numbers
from campaigns.models import Protocol, Record, Upload
from campaigns.records import adoptions

register = template.Library()
register.filter("fixed", numbers.fixed)
register.filter("source_has_changed", adoptions.source_has_changed)


@register.filter
def shown(value: object) -> str:
    """Write a stored value in a history or a comparison."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return numbers.readable(value) if isinstance(value, float) else str(value)


@register.filter
def subscripts(text: str) -> SafeString:
    """Set the m of N_m as a subscript."""
    return mark_safe(re.sub(r"(?<=\w)_([^\W_]+)", r"<sub>\1</sub>", escape(text)))


@register.filter
def millimetres(metres: float | None) -> str:
    return "–" if metres is None or math.isnan(metres) else numbers.fixed(metres * 1000, 1)


@register.filter
def seen(record: Record) -> str:
    """Name a record with the version and reduction on the page, for the review."""
    reduction = ""
    if isinstance(record, Protocol):
        # While no new result is shown, name one that cannot match whatever arrives.
        reduction = str(UUID(int=0) if record.result.waiting else record.result.latest_id)
    return f"{record.pk}:{record.version}:{reduction}"


@register.inclusion_tag("parts/next_step.html", takes_context=True)
def next_step(context: template.Context, upload: Upload | None = None) -> dict[str, Any]:
    """Offer to adjust what has been measured, and to send a further file."""
    campaign, feeding = context["campaign"], (m for m in registry.methods.values() if m.observed)
    every = [m.model.objects.filter(campaign=campaign, excluded=False) for m in feeding]
    own = upload and any(rows.filter(upload=upload).exists() for rows in every)
    return {
        "campaign": campaign,
        "upload": upload,
        "may_enter": context["may_enter"],
        "adjustable": own or any(rows.exists() for rows in every),
        "one_of_several": own and any(rows.exclude(upload=upload).exists() for rows in every),
    }
