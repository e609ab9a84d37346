"""Making a route's requests as each person, and judging the answers."""

import re
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

from tests.campaigns.access import admin_calls, api_calls, page_calls
from tests.campaigns.access.calls import VIEWER, WALKERS, attempt

AREAS = {"api": api_calls, "pages": page_calls, "admin": admin_calls}
FILE_NAME = re.compile(
    r'(inline|attachment)(; filename="([^"\\\x00-\x1f]|\\.)*"|; filename\*=utf-8\'\'[\w%.~-]*)?'
)


@cache
def requests_to(world, route):
    """Return method, address and call of each request to a route, or fail if none is known."""
    area = AREAS[route.area]
    try:
        url = area.address(world, route)
        methods = route.methods(world.browser("chief"), url)
        return [(m, url, call) for m in methods for call in area.calls(world, route, m, url)]
    except KeyError as unknown:
        raise AssertionError(f"Teach {area.__name__} the route {route}: {unknown}") from None


def sent_by(name, call):
    is_parcel = isinstance(call.body, dict) and call.body.get("user", "") is None
    return replace(call, body=call.body | {"user": name}) if is_parcel else call


def _faults_of_form(answer):
    """Whoever gets an answer, no text in it may have become markup."""
    headers = answer.response.headers
    kind = headers.get("Content-Type", "")
    if "default-src 'self'" not in headers.get("Content-Security-Policy", ""):
        yield "has no content security policy"
    if "html" in kind and "<evil" in answer.text:
        yield "has text as markup"
    if "svg" in kind and any("evil" in e.tag for e in ElementTree.fromstring(answer.text).iter()):
        yield "has text as markup"
    if not FILE_NAME.fullmatch(headers.get("Content-Disposition", "inline")):
        yield "has a file name that is not quoted"


def _faults_of_access(world, name, method, url, call, answer):
    if name not in call.allowed:
        if not (answer.refuses or call.quiet):
            yield "is not refused"
        if answer.written:
            yield f"writes to {answer.written}"
    elif answer.status not in call.status:
        yield f"is not served: {' '.join(re.sub('<[^>]*>', ' ', answer.text).split())[:400]}"
    elif (method != "get" and call.stores) not in (None, bool(answer.written)):
        yield f"writes to {answer.written or 'nothing'}"
    # Whoever holds an invitation is told the campaign's name.
    outside = name not in VIEWER and not url.startswith("/link/")
    shown = f"{answer.text} {answer.response.headers}"
    if outside and (leaks := world.leaks(shown, f"{url} {call.body} {call.query}")):
        yield f"gives away {sorted(leaks)[:3]}"


def _callers(method, call, in_full):
    served = [name for name in WALKERS if name in call.allowed]
    if in_full:
        # Somebody has to show that the request is valid.
        return [*WALKERS, *(() if served else (call.allowed or ("chief",))[:1])]
    members = [name for name in served if name in VIEWER]
    spared = members[1:] if method == "get" else members
    return [name for name in WALKERS if name not in spared]


def faults(world, route, in_full=True):
    """Unless it is `in_full`, of the members that it is for only one reads, and none writes."""
    for method, url, call in requests_to(world, route):
        for name in _callers(method, call, in_full):
            answer = attempt(world.browser(name), method, url, sent_by(name, call))
            for fault in (
                *_faults_of_form(answer),
                *_faults_of_access(world, name, method, url, call, answer),
            ):
                yield f"{method.upper()} {url} as {name} ({answer.status}) {fault}"
