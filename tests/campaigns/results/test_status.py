"""A result's status is the same on its page, in filters and in counts."""

from itertools import product

from campaigns import registry
from campaigns.filters import STATUSES
from campaigns.models import Campaign, Job, Reduction, Result
from campaigns.results.counts import counts

# By the state of its job, and then by which reduction is approved: none, the latest, an older one.
EXPECTED = {
    None: ("current", "current", "outdated"),
    "done": ("pending", "outdated", "outdated"),
    "errored": ("errored", "errored", "errored"),
}


def test_every_state_of_a_result_has_one_status(office):
    office.reduced(office.observer.edit("edm-observations", office.measure(), time="10:01"))
    method, campaign = registry.methods["edm-observations"], Campaign.objects.get()
    latest, older = Reduction.objects.all()
    for (state, statuses), complete in product(EXPECTED.items(), (True, False)):
        job = state and Job.objects.create(campaign=campaign, state=state)
        for approved, status in zip((None, latest, older), statuses, strict=True):
            if not complete and approved is latest:
                continue
            Result.objects.update(job=job, approved=approved, complete=complete)
            wanted = "incomplete" if status == "current" and not complete else status
            found = [s for s, q in STATUSES.items() if method.model.objects.filter(q).exists()]
            counted = [s for s in STATUSES if counts(method, campaign)[s]]
            assert [Result.objects.get().status] == found == counted == [wanted]
