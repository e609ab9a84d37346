"""What a report's results depend on: settings, stations, instruments, convention and files."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.db.models.functions import Coalesce

from campaigns import registry
from campaigns.documents import MOST_ROWS, Block, Heading, Picture, Table, Text, cut_short
from campaigns.documents.numbers import fixed, readable
from campaigns.formats.values import plain
from campaigns.models import (
    Calibration,
    Campaign,
    CertifiedLength,
    ImportState,
    Instrument,
    Recipe,
    Record,
    Reduction,
    Station,
    Upload,
)
from campaigns.models.convention import convention_named, convention_titles
from campaigns.registry import Method
from campaigns.report.standing import title_of
from campaigns.results import plots
from campaigns.results.sides import Side
from reductions.parameters import Parameter
from reductions.projection import coordinate_system

MOST_IN_A_PLAN, MOST_RECIPES = 5000, 200
CITED = tuple(f"{model._meta.model_name}:" for model in (Instrument, Calibration, CertifiedLength))


@dataclass
class Used:
    """What the results in force took. `sources` counts them by key, name and version."""

    sources: Counter[tuple[str, str, int]] = field(default_factory=Counter)
    recipes: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    conventions: set[str] = field(default_factory=set)
    programs: set[str] = field(default_factory=set)

    @classmethod
    def by(cls, campaign: Campaign, methods: Iterable[Method]) -> "Used":
        used = cls()
        for method in methods:
            shown = Q(result__approved__isnull=False) | Q(result__job=None, result__unsettled=False)
            ids = method.model.objects.filter(shown, campaign=campaign, excluded=False).values(
                in_force=Coalesce("result__approved", "result__latest")
            )
            rows = Reduction.objects.filter(pk__in=ids).order_by()
            fields = ("sources", "recipe_id", "convention", "program_version")
            for sources, recipe, convention, program in rows.values_list(*fields).iterator():
                used.sources.update((k, *v) for k, v in sources.items() if k.startswith(CITED))
                used.recipes[method.slug][recipe] += 1
                used.conventions.add(convention)
                used.programs.add(program)
        return used

    def named(self, model: type[Record]) -> Iterator[tuple[str, str, int, int]]:
        for (key, name, version), count in sorted(self.sources.items(), key=lambda s: s[0][1:]):
            kind, _, pk = key.partition(":")
            if kind == model._meta.model_name:
                yield pk, name, version, count

    def as_used(self, model: type[Record], lost: list[str]) -> Iterator[tuple[Any, str]]:
        """Return records as they were when results took them, each with the count of those.

        Versions that the history lacks are named in `lost`.
        """
        counts: Counter[tuple[str, int]] = Counter()
        for pk, _, version, count in self.named(model):
            counts[pk, version] += count
        rows = model.history.filter(id__in={pk for pk, _ in counts}).order_by("history_id")
        names = ("id", "version", *(field.attname for field in model.content_fields()))
        versions = {(str(row["id"]), row["version"]): row for row in rows.values(*names)}
        lost += (
            f"{n}, version {v}" for pk, n, v, _ in self.named(model) if (pk, v) not in versions
        )
        return ((model(**versions[k]), str(n)) for k, n in counts.items() if k in versions)


def settings(campaign: Campaign, used: Used) -> Iterator[Block]:
    yield Heading("Settings")
    latitude, geoid = campaign.latitude_deg, campaign.geoid_height_m
    code = campaign.coordinate_system
    facts = {
        "Campaign's id": str(campaign.pk),
        "Ellipsoid": campaign.get_ellipsoid_display(),
        "Latitude": "" if latitude is None else f"{plain(latitude)}°",
        "Coordinates": f"{coordinate_system(code).name} ({code})" if code else "local",
        "Heights": campaign.get_height_kind_display(),
        "Height datum": campaign.height_datum or campaign.axes.height_datum,
        "Geoid height": "" if geoid is None else f"{plain(geoid)} m",
        "Time zone": campaign.time_zone,
        "Convention": campaign.convention,
        "Nobody approves their own entries": "yes" if campaign.independent_review else "no",
        "Refused calibrations": "; ".join(
            f"{Calibration.objects.get(pk=row['calibration'])}: {row['reason']}"
            for row in campaign.refused_calibrations
            if row
        ),
        "Reduced with Feldbuch": ", ".join(sorted(used.programs)),
    }
    yield Table((), [fact for fact in facts.items() if fact[1]])


def stations(campaign: Campaign, sides: Sequence[Side]) -> Iterator[Block]:
    resource = registry.resources["stations"]
    rows = Station.objects.filter(campaign=campaign).select_related(*resource.related)
    # A station that has only its code says nothing here.
    rows = rows.exclude(name="", east_m=None, height_m=None, centre=None)
    if not (total := rows.count()):
        return
    yield Heading("Stations")
    yield Text("As entered. Adjusted coordinates stand with their network.", "hint")
    columns = [column.within(campaign) for column in resource.columns]
    yield Table(
        [column.title for column in columns],
        [[str(column.text(station)) for column in columns] for station in rows[:MOST_ROWS]],
        frozenset(place for place, column in enumerate(columns) if column.numeric),
    ).without_empty_columns()
    yield from cut_short(MOST_ROWS, total, "The list of stations has all as a download.")
    placed = list(rows.filter(east_m__isnull=False)[: MOST_IN_A_PLAN + 1])
    if len(placed) > MOST_IN_A_PLAN:
        yield Text(f"The plan is left out: it has more than {MOST_IN_A_PLAN} stations.", "hint")
    elif placed:
        yield Picture("Plan of the stations and measured sides", plots.station_plot(placed, sides))


def _value(parameter: Parameter, value: Any) -> str:
    text = parameter.choices.get(value, value) if isinstance(value, str) else readable(value)
    return f"{text} {parameter.unit}".strip()


def _values(parameters: Sequence[Parameter], values: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{p.label}: {_value(p, values[p.name])}" for p in parameters if p.name in values
    )


def _counted(head: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[Block]:
    numeric = frozenset({len(head), len(head) + 1})
    yield Table([*head, "Version", "Results"], rows[:MOST_ROWS], numeric).without_empty_columns()
    yield from cut_short(MOST_ROWS, len(rows), "Each result's page says what it depends on.")


def instruments(used: Used) -> Iterator[Block]:
    if not used.sources:
        return
    yield Heading("Instruments and calibrations")
    rows = []
    lost: list[str] = []
    tools = {}
    for tool, count in used.as_used(Instrument, lost):
        tools[tool.pk] = tool
        data = _values(registry.instrument_kinds[tool.kind].specification, tool.specification)
        rows.append([tool.full_title, tool.serial_number, data, str(tool.version), count])
    if rows:
        yield Text("In the versions that the results in force took.", "hint")
    yield from _counted(["Instrument", "Serial number", "Data"], rows)
    rows = []
    for calibration, count in used.as_used(Calibration, lost):
        tool = tools.get(calibration.instrument_id) or calibration.instrument
        kind = registry.instrument_kinds[tool.kind]
        until = f" to {calibration.valid_until}" if calibration.valid_until else ""
        facts = (tool, f"from {calibration.valid_from}{until}")
        values = _values(kind.calibration, calibration.values)
        rows.append(
            [*map(str, (*facts, calibration.certificate, values, calibration.version, count))]
        )
    yield from _counted(["Calibration of", "Valid", "Certificate", "Values"], rows)
    if lost:
        yield Text(f"Also used, but not in the history: {'; '.join(lost)}.", "alarm")
    elif not rows:
        yield Text("No result takes one of the instruments' dated calibrations.")
    lengths = [list(map(str, source[1:])) for source in used.named(CertifiedLength)]
    yield from _counted(["Cited length"], lengths)


def _steps(recipes: Counter[str]) -> list[dict[str, Any]]:
    common = [digest for digest, _ in recipes.most_common(MOST_RECIPES)]
    stored = Recipe.objects.in_bulk(common)
    return [step for digest in common for step in stored[digest].steps]


def _parts(method: Method, steps: Sequence[Mapping[str, Any]], all_steps: bool) -> Iterator[str]:
    """Name the parts of a convention that the steps show to be in use."""
    words = {"{key} {label} {formula} {source}".format_map(step) for step in steps}
    for name, pattern in (method.parts or {}).items():
        if not all_steps or any(re.search(pattern, line) for line in words):
            yield name


def _formulas(
    method: Method, steps: Sequence[Mapping[str, Any]], all_steps: bool
) -> Iterator[Block]:
    labels: dict[tuple[str, str], str] = {}
    for step in (step for step in steps if step["formula"]):
        labels.setdefault((step["formula"], step["source"]), step["label"].partition(": ")[0])
    if labels:
        yield Heading(f"Formulas · {title_of(method)}", 3)
        rows = [[label, *rule] for rule, label in labels.items()]
        yield Table(["Step", "Formula", "Source"], rows[:MOST_ROWS]).without_empty_columns()
        if not all_steps or len(rows) > MOST_ROWS:
            yield Text("Shortened to the commonest steps. Each result's page has its own.", "alarm")


def conventions(campaign: Campaign, used: Used) -> Iterator[Block]:
    titles = convention_titles()
    taken = [
        (registry.methods[slug], _steps(recipes), len(recipes) <= MOST_RECIPES)
        for slug, recipes in used.recipes.items()
    ]
    names = {name for of_method in taken for name in _parts(*of_method)}
    parts = [part for part in registry.parts.values() if part.name in names]
    for name in sorted(used.conventions, key=lambda name: (name != campaign.convention, name)):
        convention = convention_named(name)
        yield Heading(f"Convention {name}")
        if name != campaign.convention:
            yield Text("Outdated results still stand under this earlier convention.", "alarm")
        yield Text(titles[name] + (f" (from {convention.base})" if convention.base != name else ""))
        rows = [[p.label, _value(p, convention.value(p))] for p in parts]
        yield Table(["Part", "Formula or constant"], rows)
    for of_method in taken:
        yield from _formulas(*of_method)


def files(campaign: Campaign) -> Iterator[Block]:
    stored = Upload.objects.filter(campaign=campaign, state=ImportState.STORED)
    rows = [
        [
            upload.file.name,
            f"{upload.created_at.astimezone(campaign.zone):%Y-%m-%d %H:%M}",
            fixed(upload.file.size_bytes, 0),
            upload.file.sha256,
        ]
        for upload in stored.select_related("file").order_by("created_at")[:MOST_ROWS]
    ]
    head = ["File", "Imported", "Bytes", "SHA-256"]
    if rows:
        yield Heading("Imported files")
        yield Table(head, rows, frozenset({2, 3}))
    yield from cut_short(len(rows), stored.count(), "The Import page has all.")
