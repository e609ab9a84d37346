"""Whether two reductions have the same figures. This alone decides what is outdated."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from campaigns.evaluation.base import ORIGIN
from campaigns.models import Reduction
from campaigns.registry import Method

# A step has not moved if it changes by less than this share of its last decimal shown.
UNSEEN = 0.01
# Values under these keys, or under keys that end so, only word a result.
WORDING = frozenset({"hypothesis", "link", "name", "source", "subject", "text", "title"})
# By the unit that ends its key, how far a value may move: well above the rounding noise between
# two machines, and well below the last digit that is printed.
NOISE = {"m": 1e-9, "mm": 1e-5, "um": 1e-4, "rad": 1e-11, "gon": 1e-9, "deg": 1e-9, "turns": 1e-9}
OTHER_NOISE = 1e-4
# The same as a share of the value, for one in such a unit and for any other, such as vᵀPv.
SHARE, OTHER_SHARE = 1e-14, 1e-7


def _close(old: float, new: float, unit: str, noise: float) -> bool:
    return math.isclose(old, new, rel_tol=SHARE if unit in NOISE else OTHER_SHARE, abs_tol=noise)


def _agree(old: Any, new: Any, unit: str = "") -> bool:
    """Compare JSON values. A key that only the new one has changes no figure."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return all(
            ending in WORDING or _agree(value, new.get(key), ending)
            for key, value in old.items()
            for ending in [key.rpartition("_")[2]]
        )
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(
            _agree(one, other, unit) for one, other in zip(old, new, strict=True)
        )
    if isinstance(old, int | float) and isinstance(new, int | float):
        return _close(old, new, unit, NOISE.get(unit, OTHER_NOISE))
    return bool(old == new)


def _steps_agree(old: Reduction, new: Reduction) -> bool:
    """Compare the steps that both have. One that comes or goes changes no figure by itself."""
    if (old.recipe_id, old.step_values) == (new.recipe_id, new.step_values):
        return True
    earlier = defaultdict(list)
    for step in (step for step in old.steps if not step["key"].startswith(ORIGIN)):
        earlier[step["key"], step["unit"]].append(step["value"])
    return all(
        _close(values.pop(0), step["value"], step["unit"], UNSEEN * 10.0 ** -step["decimals"])
        for step in new.steps
        if (values := earlier[step["key"], step["unit"]])
    )


def same_figures(method: Method, old: Reduction, new: Reduction) -> bool:
    """Return whether the new reduction has every figure of the old one, but for rounding noise."""
    return (
        (old.complete, old.repeat_key) == (new.complete, new.repeat_key)
        and _agree(old.repeat_value_m, new.repeat_value_m, "m")
        and (
            old.values == new.values
            or _agree(method.comparable(old.values), method.comparable(new.values))
        )
        and _steps_agree(old, new)
    )


def says_the_same(method: Method, old: Reduction, new: Reduction) -> bool:
    """Return whether the new reduction adds nothing: no figure, no finding and no source."""
    return (
        (old.convention, old.findings) == (new.convention, new.findings)
        and old.sources.keys() == new.sources.keys()
        and len(old.step_values) == len(new.step_values)
        and same_figures(method, old, new)
        and same_figures(method, new, old)
    )
