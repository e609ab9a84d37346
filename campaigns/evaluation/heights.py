"""Bringing the heights of a line's ends to one surface."""

from collections.abc import Sequence
from dataclasses import dataclass

from campaigns.models import Station
from campaigns.models.base import HeightKind
from campaigns.models.prefetch import Catalogue

# A height, and the station whose kind of height and geoid hold for it.
Height = tuple[float | None, Station]


@dataclass(frozen=True)
class Surface:
    """The ellipsoid, or sea level where a height lacks its geoid.

    `mixed` says that one height is ellipsoidal and another above sea level, with no geoid known.
    """

    catalogue: Catalogue
    at_sea_level: bool
    mixed: bool

    def above(self, height: float | None, station: Station) -> float | None:
        if height is None or self.at_sea_level or not _levelled(station, self.catalogue):
            return height
        return height + (geoid_height(station, self.catalogue) or 0.0)


def _levelled(station: Station, catalogue: Catalogue) -> bool:
    kind = station.height_kind or catalogue.campaign_of(station).height_kind
    return kind == HeightKind.SEA_LEVEL


def geoid_height(station: Station, catalogue: Catalogue) -> float | None:
    """An eccentric mark shares its centre's geoid, unless it has its own."""
    holders = (station, catalogue.find(Station, station.centre_id), catalogue.campaign_of(station))
    return next((h.geoid_height_m for h in holders if h and h.geoid_height_m is not None), None)


def common_surface(heights: Sequence[Height], catalogue: Catalogue) -> Surface:
    stations = [station for height, station in heights if height is not None]
    levelled = [station for station in stations if _levelled(station, catalogue)]
    at_sea_level = any(geoid_height(station, catalogue) is None for station in levelled)
    return Surface(catalogue, at_sea_level, at_sea_level and len(levelled) < len(stations))
