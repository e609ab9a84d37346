"""Saving a long protocol while it is typed, and telling its page what the core makes of it."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.urls import reverse

from campaigns import display, history, saving
from campaigns.catalogue import Catalogue
from campaigns.errors import Conflict, Invalid, Problems
from campaigns.evaluation import Evaluation, evaluate
from campaigns.forms.base import RecordForm
from campaigns.models import Protocol
from campaigns.registry import Method
from campaigns.views.common import actor_of
from reductions.steps import Level

HEADER = "Feldbuch-Autosave"


def remarks(
    method: Method, protocol: Protocol, evaluation: Evaluation | None = None
) -> list[dict[str, str]]:
    """List the provisional results and the findings, each with the path at which it belongs."""
    evaluation = evaluation or evaluate([protocol], Catalogue([protocol]))[0]
    steps = {
        step.key: f"{step.label} = {display.fixed(value, step.decimals)} {step.unit}".strip()
        for step, value in evaluation.steps
    }
    captions = {
        path: [steps[f"{path}.{name}"] for name in grid.shows if f"{path}.{name}" in steps]
        for field in protocol.grid_fields()
        for grid, path, _ in field.grid.walk(getattr(protocol, field.name), field.name)
    }
    figures = (
        (figure, *display.figure_text(figure, evaluation.values)) for figure in method.figures
    )
    captions[""] = [
        f"{figure.title}: {text} {figure.unit}".strip() for figure, text, _ in figures if text
    ]
    results = [
        {"path": path, "level": "result", "text": "; ".join(texts)}
        for path, texts in captions.items()
        if texts
    ]
    return results + [
        {"path": f.field, "level": f.level, "text": f.message} for f in evaluation.findings
    ]


def _refusal(problems: Problems, status: int) -> JsonResponse:
    listed = [
        {"path": path, "level": Level.ERROR, "text": text}
        for path, texts in problems.items()
        for text in texts
    ]
    return JsonResponse({"remarks": listed}, status=status)


def autosave(request: HttpRequest, method: Method, form: RecordForm) -> JsonResponse:
    if not form.is_valid():
        return _refusal(form.problems, 400)
    try:
        saved: saving.Saved[Any] = saving.save(
            actor_of(request), form.typed_record(), reason=history.TYPING
        )
    except Invalid as invalid:
        return _refusal(invalid.problems, 400)
    except Conflict as conflict:
        return _refusal({"": [f"{conflict} Press Save to compare the two."]}, 409)
    protocol = saved.record
    answer = {
        "version": protocol.version,
        "url": reverse(f"{method.slug}-edit", args=[protocol.campaign_id, protocol.pk]),
        "remarks": remarks(method, protocol, saved.evaluation if saved.changed else None),
    }
    return JsonResponse(answer)
