"""What the walk sends to each route of the API, and whom that is for."""

from functools import cache
from uuid import uuid4

from campaigns import registry
from campaigns.models import Campaign, Result, Upload
from campaigns.records.permissions import Actor
from campaigns.set_ups import correcting, finding
from tests.campaigns.access.adoptions import adopted, unplaced
from tests.campaigns.access.calls import (
    ANYONE,
    CHIEF,
    CONTRIBUTOR,
    MANAGER,
    OBSERVER,
    REVIEWER,
    SIGNED_IN,
    VIEWER,
    Call,
    posted,
    put_into,
    ready_for,
)
from tests.campaigns.access.world import STATIONS
from tests.campaigns.offline.test_photos import picture

STEPS = dict.fromkeys(("submit", "exclude", "include"), OBSERVER)
STEPS |= dict.fromkeys(("approve", "return", "reopen", "adopt"), REVIEWER)
SHARED = ("instruments", "calibrations", "certified-lengths", "conventions")
# Who creates, and who edits, what is not simply a campaign's record.
WRITERS = {
    "campaigns": (SIGNED_IN, MANAGER),
    "instruments": (CONTRIBUTOR, REVIEWER),
    "calibrations": (REVIEWER, REVIEWER),
}
GAMA = b"""<gama-local><network><points-observations distance-stdev="1">
<point id="A" x="0" y="0" fix="xy"/><point id="B" x="0" y="100" fix="xy"/>
<point id="C" x="100" y="0" adj="xy"/>
<obs from="C"><distance to="A" val="100"/><distance to="B" val="141.42"/></obs>
</points-observations></network></gama-local>"""
GAMA_FORM = {"file": ("net.gkf", GAMA), "latitude_deg": 48}
SET_UP = {"station": "N", "shots": [{"target": t, "direction": d} for t, d in (("O", 1), ("P", 2))]}


def corrected(world):
    """Return a function after which the world's distance has a correction to take back."""

    def prepare():
        put_into(world, "edm-observations")()
        found = finding.of_protocol(Actor(None), world.records["edm-observations"]["id"])
        correcting.correct(Actor(None), found, {"instrument_height_m": 1.5})

    return prepare


def from_the_file(world, first=lambda world: put_into(world, "edm-observations")):
    """Return a function after which the world's distance is a set-up of the world's file."""

    def prepare():
        first(world)()
        Upload.objects.filter(pk=(file := world.records["imports"]["id"])).update(state="stored")
        put_into(world, "edm-observations", upload=file)()

    return prepare


def beside(world, slug):
    """Return another campaign of the same crew."""
    return world.offices["bases" if world.office(slug) is world.home else "edm-observations"].id


def unapproved():
    Result.objects.update(approved=None)


def closed():
    Campaign.objects.update(state="closed")


def address(world, route):
    slug = "edm-observations" if route.slug == "set-ups" else route.slug
    pk = world.records.get(slug, {"id": world.home.id})["id"]
    return route.url(pk=pk, id=pk, name="derived", method="direction-sets")


def _of_records(world, slug):
    creators, editors = WRITERS.get(slug, (OBSERVER, OBSERVER))
    record, new = world.records[slug], world.new(slug)
    change = {"version": record["version"], "description" if slug == "campaigns" else "note": "x"}
    opened = put_into(world, slug)
    many = {"action": "exclude", "comment": "Fog", "items": [{"id": record["id"]}]}
    # Whether the world's record may go depends on what names it.
    chosen, either = {"ids": [record["id"]]}, {"stores": None, "status": (200, 409)}
    away = chosen | {"to": beside(world, slug)}
    return {
        "post *-remove": Call(
            editors, chosen, prepare=opened, quiet=slug == "instruments", **either
        ),
        "post *-move": Call(OBSERVER, away, prepare=opened, **either),
        "post *-change": Call(OBSERVER, chosen | {"values": {"note": "x"}}, prepare=opened),
        "post *-list": Call(creators, new),
        "post *-bulk": Call(creators, [new | {"id": str(uuid4())}]),
        "post *-check": Call(creators, new, stores=False),
        "put *-detail": Call(editors, record | change, prepare=opened),
        "patch *-detail": Call(editors, change, prepare=opened),
        "post *-review": Call(OBSERVER, many, quiet=True, prepare=opened),
    } | {
        f"post *-{step}": Call(role, {"comment": "Fog"}, prepare=ready_for(world, slug, step))
        for step, role in STEPS.items()
    }


def _of_single_routes(world):
    here, line = {"campaign": world.home.id}, world.records["edm-observations"]
    opened = put_into(world, "edm-observations")
    away = {"to": beside(world, "edm-observations")}
    photo = {"protocol": line["id"], "file": ("sheet.png", picture("PNG"))}
    return {
        "get schema": Call(ANYONE, query={"format": "json"}),
        "get docs": Call(ANYONE),
        "get api-root": Call(SIGNED_IN),
        "get archive": Call(VIEWER),
        "get report": Call(VIEWER, query={"as": "html"}),
        "get blank-sheet": Call(VIEWER),
        "post archives": posted(CHIEF, {"file": ("a.zip", world.archive)}, (201,)),
        "get campaigns-counts": Call(VIEWER),
        "get campaigns-outside-changes": Call(VIEWER),
        "get campaigns-sides": Call(VIEWER),
        "get campaigns-removed": Call(SIGNED_IN),
        "post campaigns-close": Call(MANAGER, {}),
        "post campaigns-reopen": Call(MANAGER, {}, prepare=closed),
        "post campaigns-remove": Call(MANAGER, {}, prepare=unapproved),
        "post instruments-retire": Call(REVIEWER),
        "post instruments-reinstate": Call(REVIEWER, stores=False),
        "get bin-records": Call(VIEWER),
        "post bin-take-back": Call(OBSERVER, {}),
        "post stations-merge": Call(OBSERVER, {"into": world.double["id"]}),
        "post imports-undo": Call(OBSERVER, {}, prepare=from_the_file(world)),
        "post imports-move": Call(OBSERVER, away, prepare=from_the_file(world)),
        "post imports-read-again": Call(OBSERVER, prepare=from_the_file(world)),
        "post set-ups-remove": Call(OBSERVER, {}, prepare=opened),
        "post set-ups-move": Call(OBSERVER, away, prepare=opened),
        "post campaigns-invitations": Call(MANAGER, {"role": "manager"}),
        "patch members-detail": Call(MANAGER, {"role": "manager"}),
        "delete members-detail": Call(MANAGER),
        "post members-password-link": Call(MANAGER),
        "post tokens-list": Call(SIGNED_IN),
        "delete tokens-detail": Call(("viewer",)),
        "get instruments-kinds": Call(SIGNED_IN),
        "post conventions-list": Call(CONTRIBUTOR, {"name": "mine"}),
        "get reductions-trace": Call(VIEWER),
        "post trials-list": Call(OBSERVER, here | {"new_convention": "heerbrugg"}),
        "get trials-protocols": Call(VIEWER),
        "get trials-comparison": Call(VIEWER),
        "post trials-adopt": Call(REVIEWER),
        "post imports-list": posted(OBSERVER, here | {"file": ("s.csv", STATIONS)}, (202,)),
        "post imports-check": Call(OBSERVER, {}),
        "post imports-store": Call(OBSERVER, {}),
        "get imports-standing": Call(VIEWER),
        # The world's file is not stored, so it has nothing to approve.
        "post imports-review": Call(REVIEWER, {"action": "approve"}, stores=False),
        "post imports-correct": Call(
            OBSERVER, {"date": "2025-06-03"}, prepare=from_the_file(world)
        ),
        "post imports-take-back": Call(OBSERVER, {}, prepare=from_the_file(world, corrected)),
        "post set-ups-list": Call(OBSERVER, here | SET_UP),
        "post set-ups-correct": Call(OBSERVER, {"instrument_height_m": 1.5}, prepare=opened),
        "post set-ups-take-back": Call(OBSERVER, {}, prepare=corrected(world)),
        "post set-ups-review": Call(REVIEWER, {"action": "approve"}, prepare=opened),
        "post photos-list": posted(OBSERVER, photo, (201,), prepare=opened),
        # The observer has added it.
        "delete photos-detail": Call(("observer", *MANAGER), prepare=opened),
        "get direction-sets-circle-settings": Call(SIGNED_IN, query={"sets": 4}),
        "get edm-calibrations-certificate": Call(VIEWER),
        "get network-plans-progress": Call(VIEWER),
        "get networks-adoption": Call(VIEWER),
        "post networks-adopt-coordinates": Call(OBSERVER, {}, prepare=unplaced(world)),
        "post networks-take-back-coordinates": Call(OBSERVER, {}, prepare=adopted(world)),
        "get stations-sources": Call(VIEWER, prepare=adopted(world)),
        "post stations-take-back": Call(
            OBSERVER, {"version": world.records["stations"]["version"]}, prepare=adopted(world)
        ),
        "post networks-propose": Call(
            OBSERVER, {"campaign": world.office("networks").id}, stores=None
        ),
        "post networks-apply-factors": Call(OBSERVER, {}, stores=False, status=(400, 409)),
        "post networks-import-gama": posted(SIGNED_IN, GAMA_FORM, (201,)),
    }


@cache
def _calls(world, slug):
    readers = SIGNED_IN if slug in SHARED else VIEWER
    calls = {f"get *-{name}": Call(SIGNED_IN) for name in ("list", "download", "template", "uses")}
    calls |= {f"get *-{name}": Call(readers) for name in ("detail", "history", "file")}
    calls["get *-export"] = Call(VIEWER, query={"file": "points.csv"})
    if slug in registry.resources or slug in WRITERS:
        calls |= _of_records(world, slug)
    return calls | _of_single_routes(world)


def calls(world, route, method, url):
    known = _calls(world, route.slug)
    return [known.get(f"{method} {route.name}") or known[f"{method} {route.kind}"]]
