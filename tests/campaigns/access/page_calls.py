"""What the walk sends to each page, and whom that is for."""

import re
from dataclasses import replace
from functools import cache
from uuid import uuid4

from campaigns import registry
from campaigns.models import Result
from campaigns.results import sides
from tests.campaigns.access.adoptions import adopted
from tests.campaigns.access.api_calls import (
    GAMA_FORM,
    STEPS,
    beside,
    closed,
    corrected,
    from_the_file,
    unapproved,
)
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
    attempt,
    posted,
    put_into,
    ready_for,
)
from tests.campaigns.access.world import STATIONS
from tests.campaigns.office import FormReader
from tests.campaigns.offline.test_photos import picture

READERS = {
    ANYONE: "healthz sign-in offline service-worker link",
    SIGNED_IN: """campaigns campaign-new import-gama account table-template instruments
        instruments-download instrument certified-lengths certified-length length-uses
        calibration-uses conventions convention instruments-remove instruments-bin
        instruments-bin-entry""",
    CONTRIBUTOR: "instrument-new convention-new",
    VIEWER: """* *-list *-plot *-download campaign station-plot kit photo members imports import
        import-file sides side side-plot trials trial trial-plot trace archive report report-pdf
        blank-sheet blank-sheet-pdf network-export plan-progress plan-progress-plot plan-export
        network-coordinates calibration-certificate network-adoption set-ups set-up
        sides-download bin bin-entry""",
    OBSERVER: """*-new *-edit set-up-new set-up-correct import-correct remove move change
        station-merge import-undo bin-take-back""",
    REVIEWER: "instrument-edit calibration-new calibration-edit instruments-bin-take-back",
    MANAGER: "campaign-settings campaign-close campaign-remove",
    CHIEF: "import-archive",
}
READERS_OF = {name: readers for readers, names in READERS.items() for name in names.split()}
# Whose record a page's `pk` is, by how its name starts.
SUBJECTS = {
    "photo": "photos",
    "import": "imports",
    "bin": "bin",
    "instruments": "old",
    "set": "edm-observations",
    "trial": "trials",
    "trace": "reductions",
    "instrument": "instruments",
    "calibration": "calibrations",
    "certified": "certified-lengths",
    "length": "certified-lengths",
}
SHOTS = {"shots.0.target": "O", "shots.1.target": "P"} | {f"shots.{n}.direction": n for n in "01"}
PASSWORD = "seven stations, nineteen sides"


def address(world, route):
    slug = route.slug or SUBJECTS.get(route.name.partition("-")[0])
    name = "points.csv" if route.name.endswith("export") else "derived"
    record = world.records.get(slug, {})
    if route.kind == "*-plot":
        name = registry.methods[slug].plots[0].name
        record = world.swinging if slug == "edm-observations" else record
    return route.url(
        campaign_id=world.office(slug).id,
        pk=record.get("id"),
        instrument_id=world.records["instruments"]["id"],
        key=sides.sides_of(world.home.id)[0].key if "key" in route.parameters else None,
        token=world.link.split("/")[-2],
        name=name,
        slug="direction-sets",
        subject="edm-observations",
        kind="barometer",
        ending="csv",
    )


def _form(world, url, prepare=None):
    shown = attempt(world.browser("chief"), "get", url, Call(CHIEF, prepare=prepare))
    fields = FormReader(shown.response).values.items()
    return {name: text or "" for name, text in fields if name != "csrfmiddlewaretoken"}


@cache
def texts_of(world, slug):
    """Return what the form of the world's record holds."""
    url = f"{world.office(slug).url}{slug}/{world.records[slug]['id']}/edit/"
    return _form(world, url, put_into(world, slug))


def new_texts(world, slug):
    texts = texts_of(world, slug) | {"id": str(uuid4()), "version": "1"}
    return texts | ({"code": "New"} if "code" in texts else {})


def parcel(texts, version, step="save"):
    """Return what the script of a form sends. The walk fills in whose it is."""
    filled = {name: text for name, text in texts.items() if text and name not in ("id", "version")}
    names = {"id": texts["id"], "token": str(uuid4()), "user": None}
    return names | {"version": version, "texts": filled, "step": step}


def review_form(record, step):
    return {"action": step, "comment": "Fog", "seen": f"{record['id']}:{record['version']}:"}


def _of_records(world, slug, kind):
    record, opened = world.records[slug], put_into(world, slug)
    edited, new = texts_of(world, slug) | {"note": "x"}, new_texts(world, slug)
    steps = STEPS if slug in registry.methods else ("exclude", "include")
    match kind:
        case "*-new":
            return [posted(OBSERVER, new)]
        case "*-edit":
            return [posted(OBSERVER, edited, prepare=opened)]
        case "*-receive":
            return [
                Call(OBSERVER, parcel(new, 0)),
                Call(OBSERVER, parcel(edited, record["version"], "check"), stores=False),
                Call(OBSERVER, parcel(edited, record["version"], "draft"), prepare=opened),
            ]
        case "*-review":
            # The steps are the same code for all, and the API's routes take each of them.
            return [
                posted(STEPS[step], review_form(record, step), prepare=ready_for(world, slug, step))
                for step in steps
                if slug == "edm-observations" or step in ("approve", "exclude")
            ]
        case "*-photos":
            photo = Result.objects.get(pk=record["id"]).photos.get()
            return [
                posted(OBSERVER, {"file": ("sheet.png", picture("PNG"))}, prepare=opened),
                posted(("observer", *MANAGER), {"remove": photo.pk}, prepare=opened),
            ]
        case "network-adoption":
            return [posted(OBSERVER, {"action": "take-back"}, prepare=adopted(world))]
        case "station-take-back":
            return [posted(OBSERVER, {"version": record["version"]}, prepare=adopted(world))]
        case "network-change":
            return [posted(OBSERVER, {"action": "set_aside"}, prepare=opened)]
        case "network-exclude":
            key = record["result"]["values"]["observations"][0]["key"]
            return [posted(OBSERVER, {"key": key, "reason": "Fog"}, prepare=opened)]
    raise KeyError(kind)


def _posts(world, route, url):
    def filled(**changes):
        return posted(READERS_OF[route.name], _form(world, url) | changes)

    opened = put_into(world, "edm-observations")
    member = {"member": world.records["members"]["id"], "role": "manager"}
    passwords = dict.fromkeys(
        ("password1", "password2", "new_password1", "new_password2"), PASSWORD
    )
    return {
        "sign-in": lambda: [posted(ANYONE, {"username": "guest", "password": "a long password"})],
        "sign-out": lambda: [posted(SIGNED_IN, {})],
        "link": lambda: [posted(ANYONE, {"username": "newcomer"} | passwords)],
        "account": lambda: [
            posted(SIGNED_IN, {"action": "token"}, (200,)),
            posted(
                SIGNED_IN, {"action": "password", "old_password": "a long password"} | passwords
            ),
            posted(("viewer",), {"revoke": world.records["tokens"]["id"]}, quiet=True),
        ],
        "campaign-new": lambda: [filled(name="Mine", latitude_deg="1")],
        "campaign-settings": lambda: [filled(description="x")],
        "campaign-close": lambda: [posted(MANAGER, {})],
        "campaign-reopen": lambda: [posted(MANAGER, {}, prepare=closed)],
        "campaign-remove": lambda: [posted(MANAGER, {}, prepare=unapproved)],
        "instrument-retire": lambda: [posted(REVIEWER, {})],
        "import-read-again": lambda: [posted(OBSERVER, {}, prepare=from_the_file(world))],
        "members": lambda: [
            posted(MANAGER, member | {"action": action}, (200, 302))
            for action in ("invite", "password", "remove", "role")
        ],
        "imports": lambda: [posted(OBSERVER, {"file": ("s.csv", STATIONS)})],
        "import": lambda: [posted(OBSERVER, {step: ""}) for step in ("store", "discard")],
        "import-review": lambda: [posted(REVIEWER, {"action": "approve"}, stores=False)],
        "import-correct": lambda: [
            posted(OBSERVER, {"date": "2025-06-03"}, prepare=from_the_file(world))
        ],
        "import-take-back": lambda: [posted(OBSERVER, {}, prepare=from_the_file(world, corrected))],
        "set-up-new": lambda: [filled(station="N", **SHOTS)],
        "set-up-correct": lambda: [replace(filled(instrument_height_m="1.5"), prepare=opened)],
        "set-up-take-back": lambda: [posted(OBSERVER, {}, prepare=corrected(world))],
        "set-up-review": lambda: [posted(REVIEWER, {"action": "approve"}, prepare=opened)],
        "trials": lambda: [posted(OBSERVER, {"to": "heerbrugg"})],
        "trial": lambda: [posted(REVIEWER, {})],
        "network-propose": lambda: [posted(OBSERVER, {})],
        "import-gama": lambda: [posted(SIGNED_IN, GAMA_FORM)],
        "import-archive": lambda: [posted(CHIEF, {"file": ("a.zip", world.archive)})],
        "instrument-new": lambda: [filled(code="Mine", keeper="")],
        "instrument-edit": lambda: [filled(note="x")],
        "calibration-new": lambda: [
            filled(**{"valid_from": "2021-01-01", "values.correction_hpa": "1"})
        ],
        "calibration-edit": lambda: [filled(note="x")],
        "convention-new": lambda: [filled(name="mine")],
    }[route.name]()


def _acts(world, route):
    """Return what an act's page is first sent, and what it needs, if it is one that asks first."""
    line = {"seen": world.records["edm-observations"]["id"]}
    opened = put_into(world, "edm-observations")
    return {
        "remove": (line, opened),
        "move": (line | {"to": beside(world, "edm-observations")}, opened),
        "change": (line | {"field": "note", "asked": "note", "value": "x"}, opened),
        "station-merge": ({"into": "c"}, None),
        "import-undo": ({}, from_the_file(world)),
        "bin-take-back": ({}, None),
        "instruments-bin-take-back": ({}, None),
        "instruments-remove": ({"seen": world.unused["id"]}, None),
    }.get(route.name)


def _asking_first(world, route, method, url, sent, prepare):
    # With that it runs within a transaction, where the walk sees a preview being rolled back.
    prepare = prepare or (lambda: None)
    preview = Call(READERS_OF[route.name], query=sent, prepare=prepare)
    if method == "get":
        return [preview]
    shown = attempt(world.browser("chief"), "get", url, preview).text
    sent = sent | {"confirm": re.search(r'name="confirm" value="(\w+)"', shown)[1]}
    of_all = preview.allowed == SIGNED_IN
    return [posted(REVIEWER if of_all else preview.allowed, sent, prepare=prepare, quiet=of_all)]


def calls(world, route, method, url):
    if act := _acts(world, route):
        return _asking_first(world, route, method, url, *act)
    if method != "get":
        return (
            _of_records(world, route.slug, route.kind) if route.slug else _posts(world, route, url)
        )
    call = Call(READERS_OF[route.kind])
    if route.kind == "*-edit":
        return [replace(call, prepare=put_into(world, route.slug))]
    if route.name == "import-correct":
        return [replace(call, prepare=from_the_file(world))]
    return [call]
