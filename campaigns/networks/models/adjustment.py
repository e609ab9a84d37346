"""A network: its datum, and what its adjustment takes and is asked for."""

from collections.abc import Iterable, Iterator
from typing import Any, Self
from uuid import UUID

from django.db import models

from campaigns.models import Protocol, Result
from campaigns.models.base import Problem, number
from campaigns.models.grids import GridField, Rows, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.networks import grids
from reductions.units import ARCSECOND, CENTESIMAL_SECOND, DEGREE, GON, MILLIMETRE

# By the unit of an observation's row: the size of that unit and of its small one.
IN_M_OR_GON = {
    "m": (1.0, MILLIMETRE),
    "gon": (1.0, CENTESIMAL_SECOND / GON),
    "deg": (DEGREE / GON, ARCSECOND / GON),
}
_1D, _2D = ("dimension", "1d"), ("dimension", "2d")
# For a field or a grid's column, the choices under which it has no effect.
IDLE_IF: dict[str, tuple[tuple[str, str], ...]] = {
    **dict.fromkeys(("repeats", "published_means", "estimate_scale", "estimate_constant"), (_1D,)),
    **dict.fromkeys(("datum.position", "sides", "closures", "plane_height_m", "cartesian"), (_1D,)),
    **dict.fromkeys(("datum.height", "datum.height_m"), (_2D,)),
    "refraction_coefficient": (_1D, _2D),
    "side_errors": (_1D, ("repeats", "independent")),
}


def options(label: str, options: dict[str, str], hint: str = "") -> "models.CharField[str, str]":
    """Declare a choice whose first option is the default."""
    return models.CharField(
        label, max_length=12, choices=options, default=next(iter(options)), help_text=hint
    )


def stations_in(row: dict[str, Any], names: Iterable[str]) -> tuple[UUID, ...]:
    return tuple(UUID(row[name]) for name in names)


def same_stations(
    rows: Rows, path: str, row_name: str, names: tuple[str, ...]
) -> Iterator[Problem]:
    for place, row in enumerate(rows):
        if row and len(set(stations_in(row, names))) < len(names):
            yield f"{path}.{place}.{names[-1]}", f"{row_name} {place + 1}: name different stations."


def wanted_problems(sides: Rows, closures: Rows) -> Iterator[Problem]:
    yield from same_stations(sides, "sides", "Side", grids.ENDS)
    for base in grids.BASES:
        yield from same_stations(closures, "closures", "Closure", base)
    for place, row in enumerate(closures):
        if row and len({frozenset(stations_in(row, base)) for base in grids.BASES}) == 1:
            yield f"closures.{place}.second_to", f"Closure {place + 1}: name two different bases."


class Network(Protocol):
    """The adjustment of a campaign's observations."""

    label = models.CharField("name", max_length=100)
    dimension = options(
        "dimension", {"2d": "2D: positions", "1d": "1D: levelled heights", "3d": "3D: both"}
    )
    takes = options("takes", {"approved": "approved protocols", "all": "all protocols"})
    repeats = options(
        "repeats of a side",
        {
            "independent": "independent",
            "ansatz-1": "Ansatz 1",
            "ansatz-2": "Ansatz 2",
        },
        "An Ansatz correlates them, as the Heerbrugg report does.",
    )
    side_errors = options(
        "error of a correlated mean",
        {"larger": "the larger", "scatter": "from the scatter", "a_priori": "a priori"},
    )
    published_means = options(
        "published means",
        {"replace": "replace repeats", "ignore": "are not used"},
    )
    estimate_scale = models.BooleanField("estimate a scale per instrument", default=False)
    estimate_constant = models.BooleanField("estimate a constant per instrument", default=False)

    datum = GridField(grids.DATUM)
    sides = GridField(grids.SIDES)
    closures = GridField(grids.CLOSURES)
    exclusions = GridField(grids.EXCLUSIONS)

    cartesian = models.BooleanField(
        "plain Cartesian", default=False, help_text="No projection, curvature or refraction."
    )
    plane_height_m = number(
        "height of the local plane", -500, 9000, "Without a coordinate system; 0 if empty."
    )
    refraction_coefficient = number("refraction coefficient", -3, 3, "0.13 if empty.")
    a_priori = models.BooleanField(
        "errors a priori", default=False, help_text="Do not scale them by m₀."
    )
    confidence_percent = number("confidence", 50, 99.999, "Of the tests; 95 if empty.")

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    def is_idle(self, path: str) -> str:
        """Return the setting by whose choice a field or a grid's column has no effect, if any."""
        chosen = (name for name, value in IDLE_IF.get(path, ()) if getattr(self, name) == value)
        return next(chosen, "")

    @property
    def _exclusion_rows(self) -> Rows:
        """The rows, as far as what was sent has any."""
        rows = self.exclusions if isinstance(self.exclusions, list) else []
        return [row for row in rows if isinstance(row, dict)]

    def tidy(self, catalogue: Catalogue) -> None:
        """Note with a new exclusion the value that the last result showed, and its margin."""
        for row in self._exclusion_rows:
            if not (row.get("key") or row.get("reason")):
                row.clear()
        super().tidy(catalogue)
        bare = [row for row in self._exclusion_rows if "key" in row and "value" not in row]
        if not bare or not catalogue.stored:
            return
        results = Result.objects.filter(pk=self.pk, campaign=self.campaign_id)
        values = results.values_list("latest__values", flat=True).first() or {}
        shown = {r["key"]: r for name in ("observations", "excluded") for r in values.get(name, ())}
        for row in bare:
            if seen := shown.get(str(row["key"])):
                size, small = IN_M_OR_GON[seen["unit"]]
                blunder = abs(seen.get("residual") or 0) / max(seen.get("redundancy") or 1, 0.01)
                row["value"] = round(seen["observed"] * size, 6)
                row.setdefault("margin", round(max(seen["sigma"], blunder / 4) * small, 6))

    def _excluder(self, key: str) -> int | None:
        return self.made_so_by("exclusions", lambda rows: any(r.get("key") == key for r in rows))

    def overruled(self, before: Self) -> Iterator[int | None]:
        now = {str(row.get("key")): row for row in self._exclusion_rows}
        for old in filter(None, before.exclusions):
            new = now.get(old["key"])
            if not new or any(new.get(n) not in (None, old.get(n)) for n in ("value", "margin")):
                yield self._excluder(old["key"])

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.datum, "datum", "station", "This station has two rows.")
        for place, row in enumerate(self.datum):
            if row.keys() == {"station"}:
                yield f"datum.{place}.position", f"Row {place + 1}: say how the station holds."
        yield from wanted_problems(self.sides, self.closures)
        for name in ("plane_height_m", "refraction_coefficient"):
            if self.cartesian and getattr(self, name) is not None:
                yield name, "A plain Cartesian network has no use for this."
