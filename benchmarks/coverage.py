"""How honest a network's errors are: the simulated job over many seeds, from its files.

python -m benchmarks.coverage 200
"""

import argparse
import math
import statistics
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import django

from benchmarks import installation, make_survey

# Of χ² with one and two degrees of freedom, at 95 %.
LIMITS = {"height": 3.841, "ellipse": 5.991}


def misses(point: Mapping[str, Any], true: make_survey.Array) -> dict[str, float]:
    """Return the squares of how far a point is from the truth, in its own σ."""
    east, north = (point[key] - true[n] for n, key in enumerate(("east_m", "north_m")))
    azimuth = point["major_azimuth_gon"] * make_survey.GON
    along = (east * math.sin(azimuth) + north * math.cos(azimuth)) / point["major_mm"]
    across = (east * math.cos(azimuth) - north * math.sin(azimuth)) / point["minor_mm"]
    found = {"east": east / point["sigma_east_mm"], "north": north / point["sigma_north_mm"]}
    found["ellipse"] = math.hypot(along, across)
    if point["height_m"] is not None:
        found["height"] = (point["height_m"] - true[2]) / point["sigma_height_mm"]
    return {name: (1000 * miss) ** 2 for name, miss in found.items()}


def _jobs(seeds: int) -> Iterator[tuple[str, Any, list[dict[str, float]]]]:
    """Return for each seed and dimension the reduction, and the misses of its new points."""
    from campaigns.jobs.invalidation import wait_until_idle
    from campaigns.networks import simulated_example
    from campaigns.networks.models import Network
    from campaigns.networks.proposing import propose
    from campaigns.records.permissions import Actor
    from campaigns.records.save import save

    for seed in range(1, seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            truth = make_survey.write(Path(folder), seed)
            campaign = simulated_example.load(Actor(None), Path(folder), f"ts{seed}")
        propose(flat := Network(campaign=campaign))
        flat.dimension = "2d"
        save(Actor(None), flat)
        wait_until_idle(120)
        for network in Network.objects.filter(campaign=campaign):
            reduction = network.result.latest
            assert reduction
            new = (p for p in reduction.values["points"] if p["position_role"] == "adjusted")
            yield network.dimension, reduction, [misses(p, truth[p["station"]]) for p in new]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int)
    seeds = parser.parse_args().seeds
    with installation.scratch(embedded=True), installation.server():
        django.setup()
        jobs = list(_jobs(seeds))
    for dimension in ("2d", "3d"):
        own = [job for kind, *job in jobs if kind == dimension]
        points = [point for _, some in own for point in some]
        m0 = math.sqrt(statistics.fmean(reduction.values["m0"] ** 2 for reduction, _ in own))
        print(f"{dimension.upper()}: m₀ {m0:.2f}, the root of its mean square")
        for name, limit in ((name, limit) for name, limit in LIMITS.items() if name in points[0]):
            inside = statistics.fmean(point[name] <= limit for point in points)
            print(f"  inside the 95 % {name}: {100 * inside:.1f} % of {len(points)} points")
        largest = [max(v for p in some for k, v in p.items() if k != "ellipse") for _, some in own]
        print(f"  jobs with a coordinate beyond 3.5 σ: {sum(v > 3.5**2 for v in largest)}")
        for code in sorted({found["code"] for r, _ in own for found in r.findings}):
            count = sum(any(found["code"] == code for found in r.findings) for r, _ in own)
            print(f"  jobs with the warning “{code}”: {count}")


if __name__ == "__main__":
    main()
