"""What the walk sends to each page of the admin, and whom that is for."""

from django.contrib import admin

from campaigns import registry
from campaigns.models import Change
from tests.campaigns.access.api_calls import STEPS
from tests.campaigns.access.calls import (
    CHIEF,
    NOBODY,
    STAFF,
    VIEWER,
    Call,
    posted,
    ready_for,
)
from tests.campaigns.access.page_calls import review_form

SHARED = ("instrument", "calibration", "certifiedlength", "derivedconvention")
INTERNAL = ("link", "recipe", "change", "heartbeat", "program")
# Accounts, tokens and sign-ins are the chief's, who may also change them.
ACCOUNTS = ("auth", "axes", "knox")
SITE = {
    "index": Call(STAFF),
    "app_list": Call(STAFF),
    "jsi18n": Call(STAFF),
    "password_change_done": Call(STAFF),
    "password_change": Call(STAFF, status=(302,)),
    "autocomplete": Call(
        STAFF, query={"app_label": "campaigns", "model_name": "station", "field_name": "campaign"}
    ),
    "login": Call(NOBODY),
}


def _model(route):
    return next(filter(route.serves, admin.site._registry), None)


def address(world, route):
    if (model := _model(route)) is None:
        return route.url(app_label="edm") if route.name else "/admin/anything/"
    if model is Change:
        pk = 2**40
    elif model._meta.model_name == "campaign":
        pk = world.home.id
    elif model._meta.model_name == "binentry":
        pk = world.records["bin"]["id"]
    elif model._meta.model_name == "user":
        pk = model.objects.get(username="guest").pk
    else:
        rows = model.objects.order_by("pk")
        pk = (rows.exclude(campaign=world.elsewhere) if hasattr(model, "campaign") else rows)[0].pk
    return "/" + route.pattern.replace("<path:object_id>", str(pk)).replace("<id>", str(pk))


def _review(world, slug, step):
    record = world.records[slug]
    form = review_form(record, step) | {"_selected_action": record["id"], "confirmed": ""}
    return posted(STEPS[step], form, quiet=True, prepare=ready_for(world, slug, step))


def _of_site(route, method):
    if route.name == "logout":
        # Those who are not staff are sent to the first page.
        return [posted(STAFF, {}, quiet=True)] if method == "post" else []
    call = SITE[route.name] if route.name else Call(NOBODY)
    return [call] if method == "get" else [Call(NOBODY, quiet=True)]


def calls(world, route, method, url):
    if (model := _model(route)) is None:
        return _of_site(route, method)
    name, page = model._meta.model_name, route.name.rpartition("_")[2]
    prepare = world.change if model is Change else None
    if not page:
        # It only leads on to the record's page.
        return [Call(STAFF, status=(302,))] if method == "get" else []
    if model._meta.app_label in ACCOUNTS:
        return [Call(CHIEF, status=(200, 302, 403), stores=None)]
    if page in ("add", "delete") or (page, method) == ("change", "post"):
        return [posted(NOBODY, {"post": "yes", "note": "x"}, prepare=prepare)]
    if (page, method) == ("history", "post"):
        # Django shows it whatever the method.
        return []
    if method == "post":
        resource = registry.resource_of(model)
        slug = resource and resource.slug
        steps = ["approve"] if slug in registry.methods else ["exclude"] * (slug == "met-readings")
        delete = {"action": "delete_selected", "select_across": "1", "post": "yes", "index": "0"}
        return [
            *(_review(world, slug, step) for step in steps),
            posted(NOBODY, delete | {"_selected_action": "0"}, quiet=True),
        ]
    readers = STAFF if page == "changelist" or name in SHARED else VIEWER
    # To a record that is not there the admin answers with its first page.
    return [
        Call(CHIEF if name in INTERNAL else readers, prepare=prepare, quiet=page != "changelist")
    ]
