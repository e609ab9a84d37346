"""What the shared code knows of the methods. Each app fills this when Django starts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from uuid import UUID

    from django.db.models import Model
    from django.http import HttpRequest
    from django_filters import FilterSet

    from campaigns.api.serializers import RecordSerializer
    from campaigns.documents import Listing
    from campaigns.documents.canvas import Drawing
    from campaigns.evaluation import Evaluation
    from campaigns.evaluation.network_input import Observed
    from campaigns.examples import Example
    from campaigns.forms.base import RecordForm
    from campaigns.importing.survey_context import Surveyed
    from campaigns.models import CampaignRecord, Protocol, Reduction
    from campaigns.models.prefetch import Catalogue
    from campaigns.report.sheets import SheetForm
    from campaigns.set_ups.parts import SetUpPart
    from campaigns.tables import Table
    from campaigns.tables.rows import Row
    from reductions.conventions import Part
    from reductions.parameters import Parameter


@dataclass(frozen=True)
class InstrumentKind:
    """The data and calibration values that instruments of one kind have."""

    name: str
    title: str
    specification: Sequence[Parameter] = ()
    calibration: Sequence[Parameter] = ()
    # Returns (name, message) for data that do not go together.
    check: Callable[[Mapping[str, Any]], Iterable[tuple[str, str]]] = lambda specification: ()
    # The kinds that it combines. It has their data and calibration values, and serves as each.
    parts: Sequence[str] = ()
    # Data that hold for every instrument of the kind, and are neither asked for nor stored.
    implied: Mapping[str, Any] = field(default_factory=dict)
    # The data that its form opens with, if the others are folded away.
    usual: Sequence[str] = ()


@dataclass(frozen=True)
class ListColumn:
    """A column of a list page. `order` names the fields by which it sorts."""

    title: str
    text: Callable[[Any], object]
    numeric: bool = False
    order: tuple[str, ...] = ()
    # For coordinates, the title in a campaign's own units.
    title_in: Callable[[Any], str] | None = None

    def within(self, campaign: object) -> ListColumn:
        return replace(self, title=self.title_in(campaign)) if self.title_in else self


WHEN = ListColumn("Date and time", lambda measurement: measurement.when, order=("date", "time"))


@dataclass(frozen=True)
class Figure:
    """A value of a reduction that pages and downloads show, and the key of its uncertainty."""

    key: str
    title: str
    unit: str = "m"
    uncertainty: str = ""
    decimals: int = 3


@dataclass(frozen=True)
class ResultList:
    """Results of which a protocol has many, such as its directions. A download has one a line."""

    # The key of the rows among a reduction's values, or a function that gathers them.
    rows: str | Callable[[Mapping[str, Any]], Iterable[Mapping[str, Any]]]
    # By its header, each column's key in a row. The key "instrument" holds an instrument's id.
    columns: Mapping[str, str]

    def of(self, values: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        return values.get(self.rows) or () if isinstance(self.rows, str) else self.rows(values)


@dataclass(frozen=True)
class Plot:
    """A picture of a reduction's values, shown if those under `needs` are not empty."""

    name: str
    title: str
    needs: str
    draw: Callable[[Mapping[str, Any]], Drawing]
    # Stands above the method's own tables, and not below them.
    leads: bool = False


@dataclass(frozen=True, kw_only=True)
class Resource:
    """A kind of record in a campaign. From this come its pages, API routes and admin."""

    slug: str
    title: str
    model: type[CampaignRecord]
    form: type[RecordForm]
    filters: type[FilterSet]
    columns: Sequence[ListColumn]
    empty_hint: str
    related: Sequence[str] = ()
    table: Table | None = None
    # Only if its JSON has more than the fields of its model.
    serializer: type[RecordSerializer] | None = None
    # Returns each record's findings. Errors among them refuse the save.
    evaluate: Callable[[Sequence[Any], Catalogue], list[Evaluation]] | None = None
    # A template that adds to the record's page.
    detail_template: str = ""
    # Resources of one group share a tab.
    group: str = ""
    # The dotted names of a URL module with further pages, and of a viewset with further routes.
    pages: str = ""
    routes: str = ""

    @property
    def name(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def needed_first(self) -> Resource:
        """The kind of record that is chosen before its form opens."""
        target = self.model._meta.get_field(self.form.asks_first).related_model
        return next(resource for resource in resources.values() if resource.model is target)

    def first_options(self, campaign: UUID) -> list[CampaignRecord]:
        return list(self.needed_first.model.objects.filter(campaign=campaign))


@dataclass(frozen=True, kw_only=True)
class Method(Resource):
    """A resource whose records are protocols: workers store their evaluations as reductions."""

    model: type[Protocol]
    evaluate: Callable[[Sequence[Any], Catalogue], list[Evaluation]]
    figures: Sequence[Figure]
    result_lists: Sequence[ResultList] = ()
    # The fields that name the two stations of the line it measures, if it measures one.
    ends: tuple[str, str] | None = None
    # What the list of sides calls its distances, if not by its group.
    side_title: str = ""
    # Whether approval publishes the `lengths` and `published_calibrations` among its values.
    certifies: bool = False
    plots: Sequence[Plot] = ()
    # Returns the tables that the report prints of the values of a complete result.
    listings: Callable[[Mapping[str, Any]], Iterable[Listing]] = lambda values: ()
    # Whether its results open the report. Where there are none, those that certify do.
    leads: bool = False
    # The parts of a convention that it may use, by name, each with a pattern. The report prints a
    # part if a step's "key label formula source" matches that.
    parts: Mapping[str, str] | None = None
    # Only if its blank sheet can follow a programme.
    sheet_form: type[SheetForm] | None = None
    # Returns what a protocol, with the values of its complete result, contributes to a network.
    observed: Callable[[Any, Mapping[str, Any]], Iterable[Observed]] | None = None
    # Makes protocols of an instrument file. It asks its questions at once, before any row is taken.
    from_survey: Callable[[Surveyed], Iterable[Row]] | None = None
    # Only if its protocols belong to set-ups.
    in_set_ups: SetUpPart | None = None
    # By the code of a missing input, what to do if all that it makes of a file lack it.
    cures: Mapping[str, str] = field(default_factory=dict)
    # Too slow to be run while somebody saves: only workers evaluate it, in the bulk queue.
    heavy: bool = False
    # Returns what `detail_template` needs of the reduction that is shown.
    detail_context: Callable[[HttpRequest, Reduction], dict[str, Any]] = lambda request, shown: {}
    # Returns a reduction's values without what only presents them, such as the choice of a unit.
    comparable: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda values: values


resources: dict[str, Resource] = {}
methods: dict[str, Method] = {}
instrument_kinds: dict[str, InstrumentKind] = {}
parts: dict[str, Part] = {}
examples: dict[str, Example] = {}


def register(resource: Resource) -> None:
    resources[resource.slug] = resource
    if isinstance(resource, Method):
        methods[resource.slug] = resource


def _combined(whole: InstrumentKind) -> InstrumentKind:
    known = [instrument_kinds[name] for name in whole.parts if name in instrument_kinds]
    return replace(
        whole,
        specification=[p for k in known for p in k.specification if p.name not in whole.implied],
        calibration=[parameter for kind in known for parameter in kind.calibration],
        check=lambda data: [problem for kind in known for problem in kind.check(data)],
    )


def register_kinds(*kinds: InstrumentKind) -> None:
    instrument_kinds.update({kind.name: kind for kind in kinds})
    instrument_kinds.update({k.name: _combined(k) for k in instrument_kinds.values() if k.parts})


def kinds_serving_as(*names: str) -> list[str]:
    """Return these kinds of instrument, and those that combine one of them with others."""
    return [*names, *(k.name for k in instrument_kinds.values() if set(k.parts) & set(names))]


def register_parts(*new: Part) -> None:
    parts.update({part.name: part for part in new})


def resource_of(model: type[Model]) -> Resource | None:
    return next((resource for resource in resources.values() if resource.model is model), None)


def method_of(model: type[Model]) -> Method:
    return next(method for method in methods.values() if method.model is model)
