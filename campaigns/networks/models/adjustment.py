"""A network: its datum, and what its adjustment takes and is asked for."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self
from uuid import UUID

from django.db import models

from campaigns.models import Result
from campaigns.models.base import Problem, number
from campaigns.models.grids import LONGEST_TEXT, GridField, Rows, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import SET_UP_ERROR
from campaigns.networks import grids
from campaigns.networks.models.weights import HEIGHT_ERROR_MM, REFRACTION_ERROR, STATED, Weighted
from reductions.units import ARCSECOND, CENTESIMAL_SECOND, DEGREE, GON, MILLIMETRE

# By the unit of an observation's row: the size of that unit and of its small one.
IN_M_OR_GON = {
    "m": (1.0, MILLIMETRE),
    "gon": (1.0, CENTESIMAL_SECOND / GON),
    "deg": (DEGREE / GON, ARCSECOND / GON),
}
_1D, _2D, _STATED = ("dimension", "1d"), ("dimension", "2d"), ("weights", STATED)
# For a field or a grid's column, the choices under which it has no effect.
IDLE_IF: dict[str, tuple[tuple[str, str], ...]] = {
    **dict.fromkeys(("repeats", "published_means", "estimate_scale", "estimate_constant"), (_1D,)),
    **dict.fromkeys(("datum.position", "sides", "closures", "plane_height_m", "cartesian"), (_1D,)),
    **dict.fromkeys(("datum.height", "datum.height_m"), (_2D,)),
    **dict.fromkeys(("traverses", "on_the_ground"), (_1D,)),
    **dict.fromkeys(("centring_mm", "lateral_arcsec_per_km"), (_1D, _STATED)),
    **dict.fromkeys(("height_error_mm", "refraction_error"), (_1D, _STATED)),
    "refraction_coefficient": (_1D,),
    "side_errors": (_1D, ("repeats", "independent")),
}


def options(label: str, options: dict[str, str], hint: str = "") -> "models.CharField[str, str]":
    """Declare a choice whose first option is the default."""
    return models.CharField(
        label, max_length=12, choices=options, default=next(iter(options)), help_text=hint
    )


def stations_in(row: dict[str, Any], names: Iterable[str]) -> tuple[UUID, ...]:
    return tuple(UUID(row[name]) for name in names)


def rows_by_key(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the observations that a result shows, whether or not they were adjusted."""
    tables = ("misclosures", "observations", "excluded")
    return {row["key"]: row for name in tables for row in values.get(name, ())}


def in_words(row: Mapping[str, Any]) -> str:
    """Name an observation by its row in a result."""
    ends = (("from", "from"), ("backsight", "with backsight"), ("to", "to"))
    line = " ".join(f"{word} {row[end]}" for end, word in ends if row.get(end))
    return f"{row['kind'].replace('_', ' ').capitalize()} {line} ({row['source']})"[:LONGEST_TEXT]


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


class Network(Weighted):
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

    height_error_mm = number(
        "error of a height above a mark", *SET_UP_ERROR, f"{HEIGHT_ERROR_MM:g} if empty."
    )
    refraction_error = number(
        "error of the refraction coefficient", 0, 3, f"{REFRACTION_ERROR:g} if empty."
    )
    factors = GridField(grids.FACTORS)

    from_date = models.DateField("measured from", null=True, blank=True)
    to_date = models.DateField("measured until", null=True, blank=True)
    choice = GridField(grids.CHOICE)
    sets_aside = models.BooleanField(
        "set aside what cannot be determined",
        default=False,
        help_text="Such points are listed, and the rest is adjusted.",
    )

    holds_known = models.BooleanField(
        "hold all known stations",
        default=False,
        help_text="Fixed, or weighted if they state an accuracy. A row below overrides this.",
    )
    on_the_ground = models.BooleanField(
        "local plane on the ground",
        default=False,
        help_text="Without a coordinate system: at the stations' mean height, if none is typed.",
    )
    datum = GridField(grids.DATUM)
    traverses = GridField(grids.TRAVERSES)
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

    class Meta(Weighted.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    def is_only_about(self, upload: UUID) -> bool:
        return {row.get("file") for row in self.choice if row.get("use") == "only"} == {str(upload)}

    def is_idle(self, path: str) -> str:
        """Return the setting by whose choice a field or a grid's column has no effect, if any."""
        pairs = IDLE_IF.get(path, ())
        return next((name for name, value in pairs if (getattr(self, name) or STATED) == value), "")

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
        shown = rows_by_key(values)
        for row in bare:
            if seen := shown.get(str(row["key"])):
                size, small = IN_M_OR_GON[seen["unit"]]
                blunder = abs(seen.get("residual") or 0) / max(seen.get("redundancy") or 1, 0.01)
                row["value"] = round(seen["observed"] * size, 6)
                row.setdefault("text", in_words(seen))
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
        if self.from_date and self.to_date and self.to_date < self.from_date:
            yield "to_date", f"Measured until: {self.to_date} is before {self.from_date}."
        for place in (place for place, row in enumerate(self.choice) if row.keys() == {"use"}):
            message = "name a file, a set-up, an instrument or a station."
            yield f"choice.{place}.file", f"Choice of observations, row {place + 1}: {message}"
        groups = [row and {"kind": (row["kind"], row.get("instrument"))} for row in self.factors]
        yield from repeated(groups, "factors", "kind", "This group has two factors.")
        for name in ("plane_height_m", "refraction_coefficient"):
            if self.cartesian and getattr(self, name) is not None:
                yield name, "A plain Cartesian network has no use for this."
