"""What every protocol must do, whatever its method. A new method adds its sample here."""

import re
import uuid
from dataclasses import dataclass

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from campaigns import jobs, registry, tasks
from campaigns.jobs import invalidation
from campaigns.models import Job, Reduction
from tests.campaigns.angles import samples as angles
from tests.campaigns.bases import crew
from tests.campaigns.calibration import samples as calibration
from tests.campaigns.cleanup import acts
from tests.campaigns.edm import samples as edm
from tests.campaigns.interferometry import comparator
from tests.campaigns.networks import samples as networks
from tests.campaigns.office import FormReader, Office, Person

# For each method: a valid protocol's JSON, a change of a reading, and one that drops an input.
SAMPLES = {
    "edm-observations": (
        Office.line,
        {"displayed_distance": 1000.251},
        {"displayed_distance": None},
    ),
    "interferometer-observations": (comparator.evening, {"pressure": 961}, {"pressure": None}),
    "mark-transfers": (comparator.transfer, {"h_to_mark_m": 5.7}, {"h_to_mark_m": None}),
    "baselines": (comparator.baseline, {"marks": comparator.marks(30)}, {"marks": []}),
    "wire-sections": (crew.section, {"first_offset_mm": 40}, {"levelling": []}),
    "wire-calibrations": (crew.certificate, {"certificate_um": 300}, {"certificate_um": None}),
    "bar-runs": (crew.layer, {"first_offset_mm": 40}, {"placements": []}),
    "bar-comparisons": (crew.comparison, {"mean_length_line": 1729}, {"mean_length_line": None}),
    "bases": (crew.measured_base, {"mean_height_m": 600}, {"mean_height_m": None}),
    **edm.SAMPLES,
    **angles.SAMPLES,
    **calibration.SAMPLES,
    **networks.SAMPLES,
}
# Protocols that are complete only once other records name them.
COMPLETED_BY = {"baselines": comparator.measure_baseline}


@dataclass
class Case:
    office: Office
    route: str
    document: dict
    change: dict
    gap: dict

    def enter(self, **changes):
        protocol = self.office.observer.create(self.route, **self.document | changes)
        if self.route in COMPLETED_BY:
            COMPLETED_BY[self.route](self.office, protocol)
        return self.reduced(protocol)

    def reduced(self, protocol):
        return self.office.reduced(protocol, self.route)

    def step(self, person, action, protocol, status=200, **document):
        return person.post(f"{self.route}/{protocol['id']}/{action}/", document, status)

    def url(self, protocol):
        return f"{self.office.url}{self.route}/{protocol['id']}/"


def pytest_generate_tests(metafunc):
    """Without --slow: every rule for one method, and every method from entry to approval."""
    for_all = metafunc.function is test_each_role_does_its_own
    routes = [
        pytest.param(
            route, marks=() if for_all or route == "edm-observations" else pytest.mark.slow
        )
        for route in registry.methods
    ]
    metafunc.parametrize("case", routes, indirect=True)


@pytest.fixture
def case(request, office):
    make, change, gap = SAMPLES[request.param]
    document = make(office)
    invalidation.wait_until_idle(60)
    return Case(office, request.param, document, change, gap)


def test_strangers_see_nothing(case):
    protocol, stranger = case.enter(), case.office.stranger
    for route in (
        case.route,
        "reductions",
        "campaigns",
        "stations",
        "met-readings",
        "members",
        "jobs",
    ):
        assert stranger.get(f"{route}/")["results"] == []
    stranger.get(f"{case.route}/{protocol['id']}/", 404)
    stranger.get(f"{case.route}/{protocol['id']}/history/", 404)
    stranger.get(f"reductions/{protocol['result']['reduction']}/", 404)
    stranger.edit(case.route, protocol, 404, **case.change)
    stranger.post(f"{case.route}/", case.document, 403)
    stranger.page(case.url(protocol), 404)
    assert (
        stranger.post(f"{case.route}/", case.document | {"id": protocol["id"]}, 409)["stored"]
        is None
    )
    outcome = stranger.post(
        f"{case.route}/review/", {"action": "submit", "items": [{"id": protocol["id"]}]}
    )
    assert outcome == {"done": [], "refused": {protocol["id"]: "Not found."}}


def test_each_role_does_its_own(case):
    office, protocol = case.office, case.enter()
    office.viewer.post(f"{case.route}/", case.document, 403)
    office.viewer.edit(case.route, protocol, 403, **case.change)
    office.viewer.page(case.url(protocol) + "edit/", 403)
    case.step(office.viewer, "submit", protocol, 403)
    case.step(office.observer, "submit", protocol)
    assert "reviewer" in case.step(office.observer, "approve", protocol, 403)["detail"]
    assert case.step(office.reviewer, "approve", protocol)["state"] == "approved"


def test_sending_twice_stores_once(case):
    observer, document = case.office.observer, case.document | {"id": str(uuid.uuid4())}
    first = observer.post(f"{case.route}/", document, 201)
    assert observer.post(f"{case.route}/", document, 200)["version"] == 1
    conflict = observer.post(f"{case.route}/", document | case.change, 409)
    assert conflict["stored"]["id"] == first["id"]
    assert observer.get(f"{case.route}/")["count"] == 1
    assert observer.edit(case.route, first, **case.change)["version"] == 2
    assert observer.edit(case.route, first, **case.change)["version"] == 2


def test_an_edit_of_an_outdated_version_gets_the_stored_one(case):
    protocol = case.enter()
    case.office.reviewer.edit(case.route, protocol, note="first")
    conflict = case.office.observer.edit(case.route, protocol, 409, note="second")
    assert (conflict["stored"]["note"], conflict["stored"]["version"]) == ("first", 2)


def test_what_was_read_can_be_sent_back_unchanged(case):
    protocol = case.enter()
    again = case.office.observer.call("put", f"{case.route}/{protocol['id']}/", protocol)
    assert again == protocol


def test_the_form_sent_back_unchanged_changes_nothing(case):
    protocol = case.enter(note="two\nlines")
    assert case.office.observer.fill(case.url(protocol) + "edit/", {}).status_code == 200
    assert case.reduced(protocol) == protocol


def test_approved_data_are_locked_until_reopened_with_a_reason(case):
    office = case.office
    protocol = office.approve(case.enter(), case.route)
    assert "locked" in office.manager.edit(case.route, protocol, 409, **case.change)["detail"]
    case.step(office.manager, "exclude", protocol, 409, comment="no")
    case.step(office.reviewer, "reopen", protocol, 400)
    reopened = case.step(office.reviewer, "reopen", protocol, comment="a digit is doubtful")
    edited = case.reduced(office.observer.edit(case.route, reopened, **case.change))
    assert edited["result"]["values"] != protocol["result"]["values"]
    assert (
        Reduction.objects.get(pk=protocol["result"]["reduction"]).values
        == protocol["result"]["values"]
    )


def test_return_exclude_and_include(case):
    office, protocol = case.office, case.enter()
    case.step(office.reviewer, "approve", protocol, 409)
    case.step(office.observer, "submit", protocol)
    returned = case.step(office.reviewer, "return", protocol, comment="Check it")
    assert (returned["state"], returned["review_comment"]) == ("returned", "Check it")
    case.step(office.observer, "exclude", protocol, 400)
    assert (
        case.step(office.observer, "exclude", protocol, comment="Fog")["exclusion_reason"] == "Fog"
    )
    case.step(office.observer, "submit", protocol, 409)
    assert not case.step(office.observer, "include", protocol)["excluded"]
    office.observer.call("delete", f"{case.route}/{protocol['id']}/", status=405)


def test_a_gap_blocks_only_the_submission(case):
    draft = case.enter(**case.gap)
    assert draft["result"]["status"] == "incomplete"
    assert case.step(case.office.observer, "submit", draft, 400)
    assert Job.objects.filter(
        state="failed", message__contains=draft["result"]["problems"][0]["field"]
    )
    assert "incomplete" in case.office.viewer.page(case.url(draft)).text


def test_a_reviewer_approves_only_what_they_saw(case):
    office, protocol = case.office, case.enter()
    seen = case.step(office.observer, "submit", protocol)
    edited = office.observer.edit(case.route, seen, **case.change)
    assert edited["state"] == "draft"
    case.step(office.observer, "submit", case.reduced(edited))
    case.step(office.reviewer, "approve", protocol, 409, version=seen["version"])
    case.step(office.reviewer, "approve", protocol, 409, reduction=seen["result"]["reduction"])


def test_nobody_approves_their_own_entries_where_the_campaign_says_so(case):
    office = case.office
    office.manager.edit("campaigns", office.campaign, independent_review=True)
    protocol = case.reduced(office.reviewer.edit(case.route, case.enter(), **case.change))
    case.step(office.observer, "submit", protocol)
    assert "themselves" in case.step(office.reviewer, "approve", protocol, 403)["detail"]
    case.step(office.manager, "approve", protocol)


def test_many_are_reviewed_at_once_and_a_refusal_holds_up_no_other(case):
    good, bad = case.enter(), case.enter(**case.gap)
    items = [{"id": protocol["id"]} for protocol in (bad, good)]
    outcome = case.office.observer.post(
        f"{case.route}/review/", {"action": "submit", "items": items}
    )
    assert (outcome["done"], list(outcome["refused"])) == ([good["id"]], [bad["id"]])


def test_history_says_who_changed_what(case):
    protocol = case.office.reviewer.edit(case.route, case.enter(note="old"), note="new")
    case.office.approve(protocol, case.route)
    approval, _, edit, *_, entry = case.office.viewer.get(f"{case.route}/{protocol['id']}/history/")
    assert (entry["user"], entry["created"]) == ("observer", True)
    assert (edit["user"], edit["changes"]) == (
        "reviewer",
        [{"field": "note", "old": "old", "new": "new"}],
    )
    assert case.reduced(protocol)["result"]["reduction"] in approval["reason"]


def test_bulk_creation_is_all_or_nothing(case):
    observer = case.office.observer
    documents = [case.document | {"id": str(uuid.uuid4())} for _ in range(3)]
    errors = observer.post(
        f"{case.route}/bulk/", [*documents, case.document | {"time": "25:00"}], 400
    )
    assert list(errors) == ["3"]
    assert observer.get(f"{case.route}/")["count"] == 0
    stored = observer.post(f"{case.route}/bulk/", documents, 201)
    assert [row["id"] for row in stored] == [row["id"] for row in documents]
    observer.post(f"{case.route}/bulk/", documents, 200)


def test_an_unknown_key_is_refused(case):
    errors = case.office.observer.post(f"{case.route}/", case.document | {"notes": "x"}, 400)
    assert errors == {"notes": ["There is no such field. Did you mean “note”?"]}


def test_users_text_stays_text(case):
    protocol = case.enter(label="<script>alert(1)</script>", note="<script>alert(2)</script>")
    for url in (
        case.url(protocol),
        case.url(protocol) + "edit/",
        f"{case.office.url}{case.route}/",
    ):
        text = case.office.observer.page(url).text
        assert "&lt;script&gt;alert(1)" in text
        assert "<script>alert" not in text


def test_the_admin_reviews_by_the_same_rules(case):
    protocol, chief = case.enter(), Person("chief", is_staff=True, is_superuser=True)
    options = registry.methods[case.route].model._meta
    url = f"/admin/{options.app_label}/{options.model_name}/"

    def act(action):
        chosen = {"action": action, "_selected_action": protocol["id"]}
        confirmation = FormReader(chief.browser.post(url, chosen)).values
        return chief.browser.post(url, confirmation, follow=True).text

    assert "Could not approve" in act("approve")
    act("submit")
    act("approve")
    assert case.reduced(protocol)["state"] == "approved"
    assert chief.browser.post(f"{url}{protocol['id']}/change/", {"note": "x"}).status_code == 403


def queries(action):
    with CaptureQueriesContext(connection) as captured:
        action()
    # SQLite takes only so many values a statement, so one bulk insert may become several.
    return sum(not query["sql"].startswith("INSERT") for query in captured)


def test_the_number_of_queries_does_not_grow_with_the_batch(case, held):
    observer, counts = case.office.observer, []
    for size in (2, 2, jobs.INTERACTIVE_LIMIT - 4):
        work = (
            lambda size=size: observer.post(f"{case.route}/bulk/", [case.document] * size, 201),
            lambda: tasks.work(Job.objects.first().pk),
            lambda: observer.get(f"{case.route}/"),
            lambda: observer.page(f"{case.office.url}{case.route}/"),
            lambda: observer.get("reductions/"),
        )
        found = [queries(action) for action in work]
        # A heavy method queues a job for each protocol.
        counts.append(found[registry.methods[case.route].heavy :])
    assert counts[1] == counts[2]


def test_it_is_removed_moved_and_changed_and_each_is_taken_back(case):
    office, protocol = case.office, case.enter()
    there, values = acts.other_campaign(office), protocol["result"]["values"]
    url, send = f"{office.url}{case.route}/change/", office.observer.browser.post
    fields = re.findall(r'<option value="([^"]+)"', send(url, {"seen": protocol["id"]}).text)
    for field in fields[-1:] + fields[:3]:
        assert "Now: " in send(url, {"seen": protocol["id"], "field": field}).text
    # The samples that others name, or that name approved protocols.
    bound = {"baselines": "remove move", "two-part-lines": "move", "bases": "move"}
    for verb, more in {
        "change": {"values": {"note": "x"}},
        "remove": {},
        "move": {"to": there},
    }.items():
        if verb in bound.get(case.route, ""):
            refusal = acts.act(office, case.route, verb, protocol, status=409, **more)
            assert "These are: " in refusal["detail"]
            continue
        done = acts.act(office, case.route, verb, protocol, **more)
        office.viewer.page(case.url(protocol))
        office.viewer.page(f"{office.url}bin/{done['entry']}/")
        if verb == "move":
            assert len(acts.listed(office, case.route, there)) == 1
        acts.take_back(office, done)
        assert case.reduced(protocol)["result"]["values"] == values
