"""Time whole commands beside those of another checkout, in turns within one run.

    git worktree add ../feldbuch-0.1 41700ce
    .venv/bin/python -m benchmarks.starts ../feldbuch-0.1 [--tests]

The exit status is 1 if a target is missed. --tests takes over twenty minutes with version 0.1.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "campaigns" / "examples" / "heerbrugg" / "edm-observations.csv"
PACKAGES = ("campaigns", "geodesy_site", "reductions")
MOST_SECONDS = {"migrate": 3, "test": 240}
LEAST_RATIO = {"adjust": 1.8}


def seconds(checkout: Path, arguments: Sequence[object]) -> float:
    """Run a command of a checkout, in its own environment and with an empty data folder."""
    python = checkout / ".venv" / "bin" / "python"
    with tempfile.TemporaryDirectory() as data:
        kept = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")}
        start = time.perf_counter()
        done = subprocess.run(
            [python, checkout / "manage.py", *map(str, arguments)],
            env=kept | {"FELDBUCH_DATA": data},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(f"{arguments[0]} failed in {checkout}:\n{done.stdout[-8000:]}{done.stderr}")
        return time.perf_counter() - start


def prepare(checkout: Path) -> None:
    """Install it, and give both checkouts the bytecode that an installed package has."""
    # From within a prepared environment, manage.py would make none of its own.
    python = Path(sys.base_prefix) / "bin" / "python3"
    for command in (["manage.py", "test", "--version"], ["-m", "compileall", "-q", *PACKAGES]):
        subprocess.run([python, *command], cwd=checkout, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--tests", action="store_true", help="time the test command too")
    arguments, missed = parser.parse_args(), False
    checkouts = HERE.parent.resolve(), arguments.other.resolve()
    for checkout in checkouts:
        prepare(checkout)
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder) / "network.gkf"
        maker = [sys.executable, HERE / "make_network.py", "3000", "-o", network]
        subprocess.run(maker, check=True)
        meters = EXAMPLE.with_name("instruments.csv")
        commands = [
            (7, ["adjust", network, "--format", "json"]),
            (5, ["reduce", EXAMPLE, "--instruments", meters, "--latitude", "47.3"]),
            (5, ["convert", "--help"]),
            (3, ["migrate"]),
            *[(1, ["test"])] * arguments.tests,
        ]
        print("command   this_s  other_s  ratio")
        for repeats, command in commands:
            rounds = [[seconds(c, command) for c in checkouts] for _ in range(repeats)]
            ours, theirs = map(median, zip(*rounds, strict=True))
            name, ratio = str(command[0]), theirs / ours
            over = ours > MOST_SECONDS.get(name, ours) or ratio < LEAST_RATIO.get(name, ratio)
            missed |= over
            line = f"{name:8} {ours:7.2f} {theirs:8.2f} {ratio:6.2f}{'  target missed' * over}"
            print(line, flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()
