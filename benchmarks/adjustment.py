"""Time the adjustment against bare factorisations, and measure the command's peak memory.

Run from the project's root: python -m benchmarks.adjustment [STATIONS ...]
The exit status is 1 if a target is missed. Peak memory is measured on Linux and macOS.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from scipy import sparse
from scipy.sparse.linalg import splu

from campaigns.formats import gama
from reductions.networks.adjustment import adjust
from reductions.networks.datum import find_datum
from reductions.networks.equations import evaluate, lay_out, starting_state
from reductions.networks.model import Network
from reductions.networks.solver import Sparse
from reductions.networks.weights import weigh

HERE = Path(__file__).parent
# By the number of stations: the time over that of three factorisations, and megabytes.
RATIO_TARGETS = {10_000: 1.5}
MEMORY_TARGETS = {10_000: 600, 50_000: 2500}


def normal_matrix(network: Network) -> Sparse:
    """Return AᵀPA, made regular by minimal constraints if the network is free."""
    layout = lay_out(network)
    state = starting_state(layout, network.points.coordinates)
    design = evaluate(layout, state)[1]
    normal = design.T @ weigh(network).matrix @ design
    pins = find_datum(layout, state, design).pins
    return (
        normal + sparse.csc_array((normal.diagonal()[pins], (pins, pins)), normal.shape)
    ).tocsc()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(path: Path, repeats: int) -> tuple[float, float]:
    """Return the best time of the adjustment, and three times the best of one factorisation."""
    network = gama.read(path.read_bytes()).network
    normal = normal_matrix(network)

    def bare() -> object:
        options = {"SymmetricMode": True}
        return splu(normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

    times = [(seconds(lambda: adjust(network)), seconds(bare)) for _ in range(repeats)]
    return min(ours for ours, _ in times), 3 * min(theirs for _, theirs in times)


def whole_command(path: Path) -> tuple[float, float]:
    """Return the seconds and the peak resident megabytes of `feldbuch adjust`."""
    command = [sys.executable, str(HERE.parent / "manage.py"), "adjust", str(path), "--format=json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"feldbuch adjust failed on {path}.")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss * unit / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", type=int, nargs="*", default=[3000, 10_000, 50_000])
    parser.add_argument("--repeats", type=int, default=3)
    arguments, missed = parser.parse_args(), False
    print("stations  datum  adjust_s  3_splu_s  ratio  command_s  peak_mb")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network.gkf"
        for stations in arguments.stations:
            for datum, flags in (("fixed", []), ("free", ["--free"])):
                maker = [sys.executable, str(HERE / "make_network.py"), str(stations)]
                subprocess.run([*maker, "-o", str(path), *flags], check=True)
                # A child inherits its parent's peak memory, so this process must stay small.
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    ours, theirs = pool.apply(compare, (path, arguments.repeats))
                elapsed, peak = whole_command(path)
                ratio = ours / theirs
                over = ratio > RATIO_TARGETS.get(stations, ratio)
                over |= peak > MEMORY_TARGETS.get(stations, peak)
                missed |= over
                print(
                    f"{stations:8}  {datum:5}  {ours:8.2f}  {theirs:8.2f}  {ratio:5.2f}  "
                    f"{elapsed:9.1f}  {peak:7.0f}{'  target missed' * over}",
                    flush=True,
                )
    sys.exit(missed)


if __name__ == "__main__":
    main()
