"""Every route of the URL configuration, with the HTTP methods that it takes."""

from dataclasses import dataclass

from django.urls import URLResolver, get_resolver, reverse

from campaigns import registry


@dataclass(frozen=True)
class Route:
    area: str
    name: str
    pattern: str
    view: object
    parameters: frozenset

    def __str__(self):
        return self.pattern

    @property
    def slug(self):
        """The kind of record that it serves, if its name starts with that."""
        prefix = self.pattern.removeprefix("api/v1/").removeprefix("campaigns/<uuid:campaign_id>/")
        first = prefix.lstrip("^").partition("/")[0]
        of_viewset = self.area == "api" and self.name.startswith(f"{first}-")
        return first if of_viewset or first in registry.resources else ""

    @property
    def kind(self):
        """Its name, less the kind of record."""
        if self.area == "admin" and self.pattern.count("/") > 2:
            return "*_" + self.name.rpartition("_")[2]
        if self.slug and self.name.startswith(self.slug):
            return "*" + self.name.removeprefix(self.slug)
        return self.name

    def serves(self, model):
        """Return whether it is one of the admin's pages of a model."""
        return self.pattern.startswith(f"admin/{model._meta.app_label}/{model._meta.model_name}/")

    def url(self, **known):
        name = self.name if self.area == "pages" else f"{self.area}:{self.name}"
        return reverse(name, kwargs={key: known[key] for key in self.parameters})

    def methods(self, browser, url):
        """A view that does not say what it takes must be tried with what a form can send."""
        if actions := getattr(self.view, "actions", None):
            return [method for method in actions if method != "head"]
        if self.area == "admin":
            return ["get", "post"]
        allowed = browser.options(url).headers.get("Allow", "GET, POST").lower().split(", ")
        return [method for method in allowed if method not in ("head", "options")]


def all_routes(resolver=None, area="pages", prefix="", parameters=frozenset()):
    for entry in (resolver or get_resolver()).url_patterns:
        pattern, named = prefix + str(entry.pattern), parameters | {*entry.pattern.regex.groupindex}
        if isinstance(entry, URLResolver):
            yield from all_routes(entry, entry.namespace or area, pattern, named)
        else:
            yield Route(area, entry.name or "", pattern, entry.callback, named)
