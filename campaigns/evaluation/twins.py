"""Stations that are probably one mark: by nearly the same code, or by the same place."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from django.db.models import BigIntegerField, F, Q, Value
from django.db.models.functions import Cast, Lower, Replace

from campaigns.models import Station

# Marks that differ by less in each coordinate are at the same place.
SAME_PLACE_M, SAME_HEIGHT_M = 0.01, 0.05
NAMED_AT_MOST = 3
CURE = "If they are one mark, merge them."
Square = tuple[int, int]


@dataclass(frozen=True)
class Twin:
    """A warning about a station, and the code of the `other`."""

    code: str
    field: str
    other: str
    message: str


def _folded(code: str) -> str:
    """A spreadsheet makes 6.0 of a 6."""
    return re.sub(r"^(\d+)\.0$", r"\1", code.replace(" ", "").lower())


def _square(station: Station) -> Square | None:
    if station.east_m is None or station.north_m is None:
        return None
    return round(station.east_m / SAME_PLACE_M), round(station.north_m / SAME_PLACE_M)


def _stored_near(stations: Sequence[Station]) -> list[Station]:
    """Narrow the campaign's stations down in the database, which may hold very many."""
    codes = {_folded(station.code) for station in stations}
    codes |= {f"{code}.0" for code in codes if code.isdecimal()}
    # SQLite lowers ASCII letters only, and cuts off where PostgreSQL rounds.
    codes |= {"".join(c if c.isascii() else c.upper() for c in code) for code in codes}
    strips = {s[0] + step for s in map(_square, stations) if s for step in range(-2, 3)}
    rows = Station.objects.filter(campaign__in={s.campaign_id for s in stations}).alias(
        folded=Lower(Replace("code", Value(" "))),
        strip=Cast(F("east_m") / SAME_PLACE_M, BigIntegerField()),
    )
    near = rows.filter(Q(folded__in=codes) | Q(strip__in=strips))
    near = near.exclude(pk__in=[station.pk for station in stations])
    return list(near.only("campaign", "code", "centre", *Station.AXES))


def _same_place(one: Station, other: Station) -> bool:
    """An eccentric mark may well stand above its centre."""
    if one.pk == other.centre_id or other.pk == one.centre_id:
        return False
    limits = (SAME_PLACE_M, SAME_PLACE_M, SAME_HEIGHT_M)
    pairs = ((getattr(one, name), getattr(other, name)) for name in Station.AXES)
    return all(None in p or abs(p[0] - p[1]) < most for p, most in zip(pairs, limits, strict=True))


def twins_of(stations: Sequence[Station], stored: bool = True) -> list[list[Twin]]:
    """Compare each with the others, and with the `stored` ones of its campaign."""
    named: dict[str, list[Station]] = defaultdict(list)
    placed: dict[Square | None, list[Station]] = defaultdict(list)
    for station in (*stations, *(_stored_near(stations) if stored else ())):
        named[_folded(station.code)].append(station)
        placed[_square(station)].append(station)

    def twins(station: Station) -> Iterator[Twin]:
        def is_other(one: Station) -> bool:
            return one.campaign_id == station.campaign_id and one.code != station.code

        for other in filter(is_other, named[_folded(station.code)]):
            words = f"The codes {station.code} and {other.code} differ only in spelling."
            yield Twin("similar_code", "code", other.code, f"{words} {CURE}")
        if square := _square(station):
            around = ((square[0] + e, square[1] + n) for e in (-1, 0, 1) for n in (-1, 0, 1))
            for other in filter(is_other, chain(*(placed.get(s, ()) for s in around))):
                if _same_place(station, other):
                    words = f"Station {station.code} is at the same place as {other.code}."
                    yield Twin("same_place", "east_m", other.code, f"{words} {CURE}")

    return [list(islice(twins(station), NAMED_AT_MOST)) for station in stations]
