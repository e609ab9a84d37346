"""The reduction core: arrays and dataclasses in and out, with no Django, files or clock.

It works in metres, seconds, radians, pascals and degrees Celsius, and never rounds.
NaN in an input array means "not recorded"; in an output array, "does not apply".

The ways in are listed below, and can be imported from here. Each function's module declares
the dataclasses that it takes and returns. docs/python.md has examples.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_PUBLIC = {
    # What all methods share
    "arrays": ("from_rows",),
    "conventions": ("Convention",),
    "ellipsoid": ("Ellipsoid",),
    "steps": ("Level", "Worksheet"),
    # Electronic distances
    "atmosphere.readings": ("Readings", "air_from"),
    "atmosphere.refractivity": ("iag_light", "rueger_radio"),
    "edm.single": ("reduce_distance",),
    "edm.inputs": ("Lines",),
    "edm.chain": ("reduce_lines",),
    # Angles
    "angles.directions": ("from_sets", "from_angles"),
    # Networks
    "networks.model": ("Kind", "Role", "NetworkError"),
    "networks.assembly": ("Point", "Observation", "build_network"),
    "networks.adjustment": ("adjust",),
    "networks.earth": ("Earth", "adjust_on"),
    "networks.planning": ("expect",),
    # Calibration of distance meters
    "calibration.collinear": ("full_test",),
    "calibration.baseline": ("calibrate",),
    # The interferometer
    "interferometry.evening": ("reduce_evening",),
    "interferometry.transfer": ("reduce_transfer",),
    # Bases
    "bases.wires": ("reduce_section",),
    "bases.bars": ("reduce_run", "compare_bars"),
    "bases.by_wires": ("with_wires",),
    "bases.by_bars": ("with_bars",),
    "bases.base": ("straighten", "to_surface"),
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    """Load a module at its first use, so that a command starts with only what it needs."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
