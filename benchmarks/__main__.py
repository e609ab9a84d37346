"""Run the benchmarks, and compare each ratio with its target. The status is 1 if one is missed.

`scale` needs URLs in FELDBUCH_TEST_POSTGRES and FELDBUCH_TEST_REDIS, and an idle Linux machine.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

# What was measured, the figure, its target, and whether that is met.
Line = tuple[str, str, str, bool]


def _ratio(what: str, top: float, bottom: float, most: float, unit: str = "s") -> Line:
    figure = f"{top / bottom:.2f} ({top:.3g} over {bottom:.3g} {unit})"
    return what, figure, f"at most {most:g}", top / bottom <= most


def _load(size: int, *flags: str) -> Any:
    command = [sys.executable, "-m", "benchmarks.load", str(size), *flags]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def _crew(where: str, found: Any) -> Iterator[Line]:
    for key, name in (("median", "median"), ("p95", "95th percentile")):
        what = f"A crew's delay {where}, {name} of {found['busy']['n']}, busy over idle"
        yield _ratio(what, found["busy"][key], found["idle"][key], 3)


def velocity(size: int) -> Iterator[Line]:
    from benchmarks.velocity import measure

    ratio, difference = measure()
    yield "Ciddor's correction, rate over GeodePy's", f"{ratio:.0f}", "at least 25", ratio >= 25
    yield "Its largest difference (m)", f"{difference:.1e}", "at most 1e-6", difference <= 1e-6


def scale(size: int) -> Iterator[Line]:
    small, large = _load(size // 10), _load(size, "--whole")
    yield _ratio(
        "Recomputing over bare reading and writing", large["reduction"], large["bare reduction"], 3
    )
    yield _ratio("Import over a bare insert", large["import"], large["bare import"], 3)
    for name in ("import", "first reduction", "reduction", "export"):
        yield _ratio(f"Tenfold size: {name}", large[name], small[name], 12)
    yield _ratio(
        "Tenfold size: worker's memory", large["worker_mb"], small["worker_mb"], 1.25, "MB"
    )
    for name, page in large["pages"].items():
        before = small["pages"][name]
        yield _ratio(f"Tenfold size: {name}", page["seconds"], before["seconds"], 2)
        yield _ratio("    its queries", page["queries"], before["queries"], 1, "queries")
    gain = large["reduction"] / large["two workers"]
    yield "Two workers over one", f"{gain:.2f}", "at least 1.5", gain >= 1.5
    yield from _crew("on PostgreSQL", large["crew"])


def embedded(size: int) -> Iterator[Line]:
    yield from _crew("embedded", _load(size // 4, "--embedded")["crew"])


def adjustment(size: int) -> Iterator[Line]:
    status = subprocess.call([sys.executable, "-m", "benchmarks.adjustment"])
    yield "The adjustment", "as above", "as in docs/adjustment.md", status == 0


def main() -> None:
    every = {part.__name__: part for part in (velocity, scale, embedded, adjustment)}
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=list(every), nargs="+", default=list(every))
    parser.add_argument("--size", type=int, default=100_000, help="of the large campaign")
    arguments, missed = parser.parse_args(), False
    for name in arguments.only:
        for what, figure, target, met in every[name](arguments.size):
            missed |= not met
            print(f"{what:66} {figure:32} {target}{'' if met else ': MISSED'}", flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()
