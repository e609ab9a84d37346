"""Starting a comparison of conventions, queueing it wave by wave, and adopting the new one."""

import copy
from collections import defaultdict
from dataclasses import dataclass
from uuid import UUID, uuid4, uuid5

from django.db import transaction
from django.db.models import Count, Q
from django.utils import timezone

from campaigns import jobs, registry
from campaigns.errors import Conflict, Invalid
from campaigns.evaluation.citations import RESULT
from campaigns.models import Campaign, Dependency, Job, JobState, Queue, Role, Trial, TrialRow
from campaigns.models.bulk import batches
from campaigns.models.convention import convention_titles
from campaigns.records.permissions import Actor
from campaigns.records.save import locked_rows, store

# Each protocol is reduced once more for every part that differs.
BATCH = 100


@dataclass(frozen=True)
class Progress:
    total: int
    done: int
    errored: int

    @property
    def finished(self) -> bool:
        return self.done == self.total


def progress(trial: Trial) -> Progress:
    total, done, errored = trial.rows.aggregate(
        every=Count("pk"),
        ended=Count("pk", filter=Q(done=True)),
        broken=Count("pk", filter=Q(job__state=JobState.ERRORED)),
    ).values()
    return Progress(total, done, errored)


def _waves(campaign: Campaign) -> dict[UUID, int]:
    links = Dependency.objects.filter(result__campaign=campaign, key__startswith=RESULT)
    pairs = [(pk, UUID(key.removeprefix(RESULT))) for pk, key in links.values_list("result", "key")]
    waves: dict[UUID, int] = defaultdict(int)
    # No chain of results is longer than the list of methods.
    for _ in registry.methods:
        late = [(pk, source) for pk, source in pairs if waves[pk] <= waves[source]]
        for pk, source in late:
            waves[pk] = max(waves[pk], waves[source] + 1)
        if not late:
            break
    return waves


def queue_next_wave(trial: Trial) -> None:
    """Queue the first wave that is not done, unless it is under way. Call this in a transaction."""
    list(Trial.objects.select_for_update(no_key=True).filter(pk=trial.pk))
    first = trial.rows.filter(done=False).order_by("wave").first()
    if first is None or first.job_id:
        return
    rows = trial.rows.filter(wave=first.wave).values_list("pk", "result__method")
    by_method = defaultdict(list)
    for pk, method in rows:
        by_method[method].append(pk)
    for method, members in by_method.items():
        for some in batches(members, 1 if registry.methods[method].heavy else BATCH):
            job = jobs.add(Job.Kind.TRIAL, trial.campaign_id, method, Queue.BULK)
            TrialRow.objects.filter(pk__in=some).update(job=job)


@transaction.atomic
def start(actor: Actor, campaign: Campaign, convention: str, token: UUID | None = None) -> Trial:
    """Started twice with one `token`, the comparison is made once."""
    actor.require(Role.OBSERVER, campaign.pk)
    others = [name for name in convention_titles() if name != campaign.convention]
    if convention not in others:
        raise Invalid.of("new_convention", f"Choose another convention: {', '.join(others)}.")
    trial, created = Trial.objects.get_or_create(
        pk=uuid5(token or uuid4(), f"{campaign.pk} {campaign.convention} {convention}"),
        campaign=campaign,
        old_convention=campaign.convention,
        new_convention=convention,
        defaults={"created_by": actor.user},
    )
    if not created:
        return trial
    waves = _waves(campaign)
    for method in registry.methods.values():
        counted = method.model.objects.filter(campaign=campaign, excluded=False)
        ids = counted.order_by("label", "date", "time", "id").values_list("pk", flat=True)
        rows = [TrialRow(trial=trial, result_id=pk, wave=waves[pk]) for pk in ids]
        TrialRow.objects.bulk_create(rows, batch_size=1000)
    queue_next_wave(trial)
    return trial


@transaction.atomic
def adopt(actor: Actor, trial: Trial) -> None:
    """Make the new convention the campaign's. Approved results then get successors to adopt."""
    actor.require(Role.REVIEWER, trial.campaign_id)
    campaign = locked_rows(Campaign, [trial.campaign_id])[trial.campaign_id]
    if not progress(trial).finished:
        raise Conflict("The comparison is not finished yet.")
    if campaign.convention != trial.old_convention:
        raise Conflict(f"The campaign's convention has since become {campaign.convention}.")
    before, campaign.convention = copy.copy(campaign), trial.new_convention
    store(actor, [(before, campaign)], f"Adopted after the comparison {trial.pk}")
    trial.adopted_at = timezone.now()
    trial.save(update_fields=["adopted_at"])
