"""The tables of stations, instruments and met readings, and the columns that protocols share."""

from campaigns import registry
from campaigns.models import Instrument, MetReading, Protocol, Station
from campaigns.models.base import HeightKind
from campaigns.tables import Column, Table, alias, point_lists
from reductions.units import PRESSURE, TEMPERATURE

ELLIPSOIDAL = {"height_kind": HeightKind.ELLIPSOIDAL}
SEA_LEVEL = {"height_kind": HeightKind.SEA_LEVEL}

STATIONS = Table(
    "Stations",
    Station,
    [
        Column("station", "code", title="point number"),
        alias("code", "code"),
        Column("name", title="longer name"),
        Column("centre"),
        Column("east_m", title="east"),
        Column("north_m", title="north"),
        alias("gk_east_m", "east_m", unless=("east_m",)),
        alias("gk_north_m", "north_m", unless=("north_m",)),
        alias("easting_m", "east_m", unless=("east_m",)),
        alias("northing_m", "north_m", unless=("north_m",)),
        alias("west_m", "east_m", sign=-1),
        alias("south_m", "north_m", sign=-1),
        Column("position_accuracy_m"),
        Column("provisional"),
        Column("height_m"),
        Column("height_kind"),
        alias("ellipsoidal_height_m", "height_m", implies=ELLIPSOIDAL),
        alias("sea_level_height_m", "height_m", implies=SEA_LEVEL),
        alias("orthometric_height_m", "height_m", implies=SEA_LEVEL),
        Column("height_accuracy_m"),
        Column("geoid_height_m"),
        Column("centring_mm"),
        Column("height_error_mm"),
        Column("note"),
    ],
    required=("code",),
    is_usual=point_lists.is_usual,
    interpret=point_lists.interpret,
    with_header=point_lists.with_header,
    written_as=point_lists.written_as,
)

WHEN = [
    Column("date", title="date, or date and time"),
    Column("time"),
    *(alias(name, "date") for name in ("datetime", "date_time", "date_and_time", "timestamp")),
]
REMARKS = [Column("note"), Column("exclusion_reason", implies={"excluded": True})]


def weather_columns(end: str = "") -> list[Column]:
    """Return the columns of a met reading, or of the weather typed at one `end` of a line."""
    suffix, slot = (f"_{end}", f"weather_{end}.") if end else ("", "")
    degrees = f"{slot}temperature_unit"
    return [
        Column(f"pressure{suffix}", f"{slot}pressure", PRESSURE, f"{slot}pressure_unit"),
        Column(f"dry{suffix}", f"{slot}dry", TEMPERATURE, degrees, title="air temperature"),
        *(
            Column(name + suffix, slot + name, TEMPERATURE, degrees)
            for name in ("wet", "psychrometer_dry")
        ),
        alias(f"temperature{suffix}", f"{slot}dry", units=TEMPERATURE, unit_path=degrees),
        Column(f"humidity{suffix}_percent", f"{slot}humidity_percent"),
        alias(f"relative_humidity{suffix}_percent", f"{slot}humidity_percent"),
        alias(f"rh{suffix}_percent", f"{slot}humidity_percent"),
        Column(f"vapour{suffix}", f"{slot}vapour", PRESSURE, f"{slot}vapour_unit"),
        Column(f"vapour_assumed{suffix}", f"{slot}vapour_assumed"),
        *(Column(sensor + suffix, slot + sensor) for sensor in MetReading.SENSORS),
    ]


MET_READINGS = Table(
    "Met readings",
    MetReading,
    [Column("station"), *WHEN, *weather_columns(), *REMARKS],
    required=("station",),
)


def _infer_kind(instrument: Instrument) -> None:
    """Without a kind, take the only one that has all the data of the row."""
    fitting = [
        kind
        for kind in registry.instrument_kinds.values()
        if instrument.specification.keys() <= {*kind.implied, *(p.name for p in kind.specification)}
    ]
    fitting = [kind for kind in fitting if not kind.parts] or fitting
    if not instrument.kind and len(fitting) == 1:
        instrument.kind = fitting[0].name


def instruments_table() -> Table:
    """The columns depend on the kinds of instrument that the methods have registered."""
    data = {p.name: p for kind in registry.instrument_kinds.values() for p in kind.specification}
    columns = [
        Column("instrument", "code"),
        alias("code", "code"),
        Column("kind"),
        Column("name"),
        Column("serial_number"),
        *(
            Column(n, f"specification.{n}", numeric=not p.choices, title=p.label)
            for n, p in data.items()
        ),
        Column("note"),
    ]
    return Table("Instruments", Instrument, columns, ("code",), _infer_kind)


def all_tables() -> dict[str, Table]:
    of_resources = {slug: r.table for slug, r in registry.resources.items() if r.table}
    return {"instruments": instruments_table(), **of_resources}


def result_keys(table: Table) -> list[str]:
    if not issubclass(table.model, Protocol):
        return []
    figures = registry.method_of(table.model).figures
    return list(dict.fromkeys(key for f in figures for key in (f.key, f.uncertainty) if key))


def result_header(table: Table) -> list[str]:
    """Name what a download has beside the readings, so that none passes for one when imported."""
    if not issubclass(table.model, Protocol):
        return []
    taken = {name.rpartition("_")[0] for name in table.headers} - {""}
    named = (
        f"result_{key}" if key.rpartition("_")[0] in taken or table.knows(key) else key
        for key in result_keys(table)
    )
    listed = (name for one in registry.method_of(table.model).result_lists for name in one.columns)
    return [*named, *listed, "result_status", "review_state", "convention", "warnings"]
