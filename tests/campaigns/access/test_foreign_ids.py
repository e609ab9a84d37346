"""Ids of another campaign inside requests that are otherwise the sender's to make."""

import re
from itertools import islice
from urllib.parse import parse_qsl
from uuid import uuid4

import pytest

from campaigns import registry
from campaigns.filters import Picked
from campaigns.models import CampaignRecord
from campaigns.models.base import target_of
from tests.campaigns.access.calls import BROAD, Call, attempt, put_into
from tests.campaigns.access.page_calls import new_texts, parcel, review_form
from tests.campaigns.access.walk import sent_by
from tests.campaigns.offline.test_photos import picture

pytestmark = pytest.mark.xdist_group("world")


def in_grid(grid, path):
    yield from ((f"{path}.0.{cell.name}", cell.model) for cell in grid.cells if cell.target)
    for name, inner in grid.grids.items():
        yield from in_grid(inner, f"{path}.0.{name}")


def references(model):
    """Return the path and the kind of each record of its campaign that a record can name."""
    found = [(field.name, target_of(field)) for field in model.content_fields()]
    found += [pair for field in model.grid_fields() for pair in in_grid(field.grid, field.name)]
    return [(path, kind) for path, kind in found if kind and issubclass(kind, CampaignRecord)]


def with_id(document, path, pk):
    name, _, rest = path.partition(".0.")
    if not rest:
        return document | {name: pk}
    first, *others = document.get(name) or [{}]
    return document | {name: [with_id(first, rest, pk), *others]}


def naming(world, slug, path, pk):
    """Return each way of sending a record that has this id under the path."""
    api, pages = f"/api/v1/{slug}/", f"{world.office(slug).url}{slug}/"
    new, record = with_id(world.new(slug), path, pk), world.records[slug]
    texts = new_texts(world, slug) | {path: pk}
    yield "post", api, Call((), new)
    yield "post", f"{pages}receive/", sent_by("observer", Call((), parcel(texts, 0)))
    yield "post", f"{api}bulk/", Call((), [new])
    if slug in registry.methods:
        yield "post", f"{api}check/", Call((), new)
    edit = Call((), with_id(record, path, pk), prepare=put_into(world, slug))
    yield "put", f"{api}{record['id']}/", edit
    yield "post", f"{pages}new/", Call((), texts, form=True)


@pytest.mark.parametrize("slug", [s for s, r in registry.resources.items() if references(r.model)])
def test_a_record_of_another_campaign_counts_as_one_that_does_not_exist(world, slug):
    """The sender is a member of both, so it is the campaigns that are kept apart."""
    unknown = str(uuid4())
    for place, (path, kind) in enumerate(references(registry.resources[slug].model)):
        foreign = str(kind.objects.exclude(campaign=world.office(slug).id)[0].pk)
        ways = (naming(world, slug, path, pk) for pk in (foreign, unknown))
        # The first two ways have the two parsers, which the others share.
        for real, made_up in islice(zip(*ways, strict=True), None if BROAD or not place else 2):
            answer = attempt(world.browser("observer"), *real)
            assert (answer.status, answer.written) == (400, []), (path, real[1])
            assert re.search("no such|not one of|cannot be changed", answer.text), (path, real[1])
            if not real[2].form:
                same = attempt(world.browser("observer"), *made_up).text.replace(unknown, foreign)
                assert answer.text == same, (path, real[1])


def untouched(world, method, url, call):
    answer = attempt(world.browser("outsider"), method, url, sent_by("outsider", call))
    assert answer.written == [], url
    assert not world.leaks(answer.text, f"{url} {call.body} {call.query}"), url
    return answer


@pytest.mark.parametrize("slug", registry.resources)
def test_a_campaign_of_ones_own_opens_no_record_of_another(world, slug):
    record, own = world.records[slug], f"/campaigns/{world.elsewhere}/{slug}/"
    for page in ("", "edit/"):
        assert untouched(world, "get", f"{own}{record['id']}/{page}", Call(())).status == 404
    untouched(world, "get", f"{own}new/", Call((), query={"repeat": record["id"]}))
    for verb in ("remove", "move", "change"):
        chosen = Call((), {"seen": record["id"]}, form=True)
        assert untouched(world, "post", f"{own}{verb}/", chosen).status == 302
    taken = {"id": record["id"], "campaign": world.elsewhere, "code": "X"}
    taken = {key: value for key, value in taken.items() if key in record}
    for url, body in ((f"/api/v1/{slug}/", taken), (f"/api/v1/{slug}/bulk/", [taken])):
        assert untouched(world, "post", url, Call((), body)).status in (400, 409)
    texts = {"id": record["id"], "version": str(record["version"])}
    texts |= {"code": "X"} if "code" in record else {}
    untouched(world, "post", f"{own}new/", Call((), texts, form=True))
    untouched(world, "post", f"{own}receive/", Call((), parcel(texts, record["version"])))
    if slug in registry.methods:
        untouched(
            world, "post", f"{own}review/", Call((), review_form(record, "reopen"), form=True)
        )
        photo = Call((), {"file": ("a.png", picture("PNG"))}, form=True)
        assert untouched(world, "post", f"{own}{record['id']}/photos/", photo).status == 404


def test_nor_its_files_members_trials_and_reductions(world):
    own, ids = f"/campaigns/{world.elsewhere}/", {k: r["id"] for k, r in world.records.items()}
    for address in (
        "photos/{photos}/",
        "imports/{imports}/",
        "imports/{imports}/file/",
        "imports/{imports}/undo/",
        "imports/move/?seen={imports}",
        "set-ups/remove/?seen={edm-observations}",
        "stations/{stations}/merge/",
        "bin/{bin}/",
        "bin/{bin}/take-back/",
        "anew/{trials}/",
        "anew/{trials}/plot.svg",
        "trace/{reductions}/",
        "networks/{networks}/export/points.csv",
        "network-plans/{network-plans}/progress/",
        "edm-calibrations/{edm-calibrations}/certificate.pdf",
    ):
        page, _, query = address.format_map(ids).partition("?")
        assert (
            untouched(world, "get", own + page, Call((), query=dict(parse_qsl(query)))).status
            == 404
        )
    untouched(world, "get", f"{own}stations/{world.binned['id']}/", Call(()))
    assert untouched(world, "get", f"/instruments/bin/{ids['bin']}/", Call(())).status == 404
    member = Call((), {"member": ids["members"], "action": "password"}, form=True)
    assert untouched(world, "post", f"{own}members/", member).status == 404
    setup = Call((), query={"setup": ids["interferometer-setups"]})
    assert untouched(world, "get", f"{own}sheets/interferometer-observations/", setup).status == 400
    untouched(world, "get", f"{own}interferometer-observations/new/", setup)
    kept = Call((), {"kind": "barometer", "code": "X", "keeper": world.home.id})
    assert untouched(world, "post", "/api/v1/instruments/", kept).status == 403


def test_a_record_cannot_be_moved_and_a_page_shows_no_reduction_of_another(world):
    station, home = world.records["stations"], world.home
    moved = home.observer.edit("stations", station, 400, campaign=world.offices["bases"].id)
    assert list(moved) == ["campaign"]
    page = f"{home.url}edm-observations/{world.records['edm-observations']['id']}/"
    home.viewer.page(f"{page}?reduction={world.records['bases']['result']['reduction']}", 404)


def test_filters_find_nothing_of_another_campaign(world):
    for slug, resource in registry.resources.items():
        office, record = world.office(slug), world.records[slug]
        queries = [{"campaign": office.id}, {"search": "hush"}] + [
            {name: record.get(name) or office.a["id"]}
            for name, picked in resource.filters.base_filters.items()
            if isinstance(picked, Picked)
        ]
        assert office.viewer.get(f"{slug}/", **queries[0])["count"]
        for query in queries:
            assert world.outsider.get(f"{slug}/", **query)["count"] == 0
        page = f"/campaigns/{world.elsewhere}/{slug}/"
        untouched(world, "get", page, Call((), query=queries[-1]))
        if resource.table:
            for url in (f"/api/v1/{slug}/download/", f"{page}download.csv"):
                untouched(world, "get", url, Call((), query=queries[0]))
    for slug in ("reductions", "jobs", "members", "imports", "trials", "photos", "bin"):
        assert world.home.viewer.get(f"{slug}/", campaign=world.home.id)["count"]
        assert world.outsider.get(f"{slug}/", campaign=world.home.id)["count"] == 0


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("station", "campaign__id__exact={}"),
        ("reduction", "result__campaign__id__exact={}"),
        ("file", "q=Hush"),
        ("member", "q=Hush"),
        ("instrument", "keeper__name__startswith=Hush"),
        ("calibration", "result__campaign__name__startswith=Hush"),
        ("certifiedlength", "reduction__values__icontains=1"),
    ],
)
def test_nor_do_the_filters_of_the_admin(world, page, query):
    response = world.browser("outsider").get(
        f"/admin/campaigns/{page}/?{query.format(world.home.id)}"
    )
    assert response.status_code == 400 or response.context["cl"].result_count == 0


def test_a_file_with_the_ids_of_another_campaign_takes_over_none_of_its_records(world):
    home, office = world.home, world.offices["levellings"]
    before = home.viewer.get("stations/", campaign=home.id)
    table = f"code,uuid\nCopy,{world.records['stations']['id']}\n"
    office.upload("stations", table)
    assert home.viewer.get("stations/", campaign=home.id) == before
    assert office.viewer.get("stations/", code="Copy")["results"][0]["campaign"] == office.id
