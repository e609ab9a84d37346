"""Reducing a batch of protocols to reduction records that are not stored yet."""

from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from campaigns import jobs, registry
from campaigns.evaluation import Evaluation, digest
from campaigns.evaluation.base import evaluate_as_made
from campaigns.evaluation.fingerprint import Digests
from campaigns.models import (
    Campaign,
    Job,
    Program,
    Protocol,
    Recipe,
    Reduction,
    bulk,
)
from campaigns.models.prefetch import Catalogue
from campaigns.models.protocol import with_weather
from campaigns.results.program import program_digest
from reductions import __version__
from reductions.steps import Level

# By the identities of the steps, which a batch shares: hashing their wording would be slow.
Recipes = dict[tuple[int, ...], Recipe]


@dataclass(frozen=True)
class Computed:
    """A protocol with the reduction that this program gives, which is not stored yet."""

    protocol: Protocol
    reduction: Reduction
    uses_unapproved: bool


def _reduction(
    protocol: Protocol, evaluation: Evaluation, campaign: Campaign, recipes: Recipes, known: Digests
) -> Reduction:
    evaluation.depends_on(campaign, f"Settings of {campaign}")
    evaluation.inputs["protocol"] = protocol
    steps = tuple(id(step) for step, _ in evaluation.steps)
    if (recipe := recipes.get(steps)) is None:
        wording = [vars(step) for step, _ in evaluation.steps]
        recipe = recipes[steps] = Recipe(digest(wording), wording)
    key, value, uncertainty = evaluation.repeat or ("", None, None)
    return Reduction(
        result_id=protocol.pk,
        protocol_version=protocol.version,
        convention=campaign.convention,
        program_version=__version__,
        fingerprint=evaluation.fingerprint(campaign.convention, known),
        complete=evaluation.complete,
        values=evaluation.values,
        recipe=recipe,
        step_values=[value for _, value in evaluation.steps],
        findings=[vars(finding) for finding in evaluation.findings],
        warning_count=len(evaluation.messages(Level.WARNING)),
        sources=evaluation.sources,
        repeat_key=key,
        repeat_value_m=value,
        repeat_uncertainty_m=uncertainty,
    )


def compute(job: Job, ids: Collection[UUID]) -> list[Computed]:
    """Reduce these protocols of a job's method, and store no result."""
    method = registry.methods[job.method]
    Program.objects.get_or_create(pk=program_digest())
    protocols = list(method.model.objects.filter(bulk.among("pk", ids)).order_by())
    catalogue = Catalogue(with_weather(protocols))
    jobs.give_way(job)
    evaluations = evaluate_as_made(method.evaluate, protocols, catalogue)
    jobs.give_way(job)
    recipes: Recipes = {}
    known: Digests = {}
    return [
        Computed(p, _reduction(p, e, catalogue.campaign_of(p), recipes, known), e.uses_unapproved)
        for p, e in zip(protocols, evaluations, strict=True)
    ]
