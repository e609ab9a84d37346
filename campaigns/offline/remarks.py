"""What a form shows while it is typed: provisional results and findings, each with its place."""

from campaigns.documents import numbers
from campaigns.errors import Problems
from campaigns.evaluation import Evaluation, evaluate
from campaigns.models import Record
from campaigns.models.prefetch import Catalogue
from campaigns.registry import Method, Resource
from reductions.steps import Level

Remarks = list[dict[str, str]]


def _figures(method: Method, evaluation: Evaluation) -> list[str]:
    texts = ((f, *numbers.figure_text(f, evaluation.values)) for f in method.figures)
    return [f"{figure.title}: {text} {figure.unit}".strip() for figure, text, _ in texts if text]


def remarks_on(resource: Resource, record: Record, evaluation: Evaluation | None = None) -> Remarks:
    evaluation = evaluation or evaluate([record], Catalogue([record]))[0]
    steps = {
        step.key: f"{step.label} = {numbers.fixed(value, step.decimals)} {step.unit}".strip()
        for step, value in evaluation.steps
    }
    captions = {
        path: [steps[f"{path}.{name}"] for name in grid.shows if f"{path}.{name}" in steps]
        for field in record.grid_fields()
        for grid, path, _ in field.grid.walk(getattr(record, field.name), field.name)
    }
    captions[""] = _figures(resource, evaluation) if isinstance(resource, Method) else []
    results = [
        {"path": path, "level": "result", "text": "; ".join(texts)}
        for path, texts in captions.items()
        if texts
    ]
    return results + [
        {"path": f.field, "level": f.level, "text": f.message} for f in evaluation.findings
    ]


def errors(problems: Problems) -> Remarks:
    return [
        {"path": path, "level": Level.ERROR, "text": text}
        for path, texts in problems.items()
        for text in texts
    ]
