"""Conventions that users derive from the shipped ones."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse

from campaigns import registry
from campaigns.models.base import Problem, Record
from reductions.conventions import DEFAULT, SHIPPED, Convention
from reductions.parameters import clean_values

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue


class DerivedConvention(Record):
    """A shipped convention with some parts replaced. It never changes: derive another instead."""

    name = models.SlugField(unique=True, help_text="Letters, digits and hyphens.")
    title = models.CharField(max_length=200, blank=True)
    base = models.CharField(max_length=50, choices=[(n, n) for n in SHIPPED], default=DEFAULT)
    changes = models.JSONField(default=dict, blank=True)

    fixed = ("name", "title", "base", "changes")
    natural_key = ("name",)

    class Meta:
        ordering = ["name"]
        verbose_name = "convention"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("convention", args=[self.name])

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        if self.name in SHIPPED:
            yield "name", f"“{self.name}” is the name of a shipped convention."
        for name, message in clean_values(registry.parts.values(), self.changes)[1].items():
            yield f"changes.{name}", message


def convention_titles() -> dict[str, str]:
    """Return the names and titles of all conventions, the shipped ones first."""
    return SHIPPED | dict(DerivedConvention.objects.values_list("name", "title"))


def convention_named(name: str) -> Convention:
    if name in SHIPPED:
        return Convention(name)
    derived = DerivedConvention.objects.get(name=name)
    return Convention(derived.base, clean_values(registry.parts.values(), derived.changes)[0])
