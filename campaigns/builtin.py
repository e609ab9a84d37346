"""What the shared code registers itself: stations, met readings and their sensors."""

from campaigns import registry
from campaigns.api.serializers import MetReadingSerializer, StationSerializer
from campaigns.documents.numbers import as_typed, fixed
from campaigns.evaluation import earth, weather
from campaigns.examples import refractive_index
from campaigns.filters import MetReadingFilters, StationFilters
from campaigns.formats.values import plain
from campaigns.forms.records import MetReadingForm, StationForm
from campaigns.models import MetReading, Station
from campaigns.models.instrument import TOTAL_STATION
from campaigns.registry import WHEN, ListColumn, Resource
from campaigns.tables import shared
from reductions.atmosphere import readings
from reductions.axes import Axes
from reductions.units import PRESSURE, TEMPERATURE


def _humidity(reading: MetReading) -> str:
    if reading.humidity_percent is not None:
        return f"{plain(reading.humidity_percent)} %"
    return as_typed(reading.vapour, PRESSURE, reading.vapour_unit)


def _origin(reading: MetReading) -> str:
    return "excluded" if reading.excluded else "protocol" if reading.protocol_id else "log"


def _coordinate(axis: int) -> ListColumn:
    name = Station.AXES[axis]

    def text(station: Station) -> str:
        metres = getattr(station, name)
        return "" if metres is None else fixed(station.campaign.axes.written(axis, metres), 3)

    return ListColumn(Axes().title(axis), text, True, (name,), lambda c: c.axes.title(axis))


STATIONS = Resource(
    slug="stations",
    title="Stations",
    model=Station,
    form=StationForm,
    serializer=StationSerializer,
    evaluate=earth.evaluate_stations,
    filters=StationFilters,
    table=shared.STATIONS,
    related=("centre", "campaign"),
    detail_template="campaign/station.html",
    pages="campaigns.views.stations",
    routes="campaigns.api.stations.StationRoutes",
    columns=(
        ListColumn("Code", lambda s: s.code, order=("code",)),
        ListColumn("Name", lambda s: s.name, order=("name",)),
        *map(_coordinate, range(3)),
        ListColumn(
            "Height is",
            lambda s: (
                ""
                if s.height_m is None
                else (s if s.height_kind else s.campaign).get_height_kind_display()
            ),
        ),
        ListColumn("Coordinates are", lambda s: s.standing),
        ListColumn("Eccentric mark of", lambda s: s.centre or ""),
    ),
    empty_hint="A station needs only a code. With its height, distances reach the ellipsoid.",
)

MET_READINGS = Resource(
    slug="met-readings",
    title="Met readings",
    model=MetReading,
    form=MetReadingForm,
    serializer=MetReadingSerializer,
    filters=MetReadingFilters,
    table=shared.MET_READINGS,
    related=("station",),
    evaluate=weather.evaluate_readings,
    detail_template="campaign/met_reading.html",
    columns=(
        WHEN,
        ListColumn("Station", lambda r: r.station, order=("station__code",)),
        ListColumn("Pressure", lambda r: as_typed(r.pressure, PRESSURE, r.pressure_unit), True),
        ListColumn("Dry bulb", lambda r: as_typed(r.dry, TEMPERATURE, r.temperature_unit), True),
        ListColumn("Wet bulb", lambda r: as_typed(r.wet, TEMPERATURE, r.temperature_unit), True),
        ListColumn("Humidity", _humidity, True),
        ListColumn("Belongs to", _origin),
    ),
    empty_hint="Observations that have no weather of their own take it from this log.",
)


def register() -> None:
    registry.register(STATIONS)
    registry.register(MET_READINGS)
    registry.register_kinds(TOTAL_STATION, *weather.SENSOR_KINDS)
    registry.register_parts(*readings.PARTS)
    registry.examples["refractive-index"] = refractive_index.EXAMPLE
