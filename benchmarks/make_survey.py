"""Simulate a total station's day in ETRS89 / UTM 32N: a traverse, a free station and side shots.

    python -m benchmarks.make_survey FOLDER --seed 1

writes job.gsi as a Leica does, control.csv and truth.csv. Sights are computed in earth-centred
coordinates, apart from Feldbuch's core, with a geoid height of 48 m and a refraction coefficient
of 0.13. Distances hold their atmospheric correction.
"""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer

Array = NDArray[np.float64]

ORIGIN = np.array([690_000.0, 5_265_000.0, 0.0])
GEOID, REFRACTION, RADIUS, GON = 48.0, 0.13, 6_380_000.0, np.pi / 200
TO_GEOGRAPHIC = Transformer.from_crs(25832, 4258, always_xy=True)
TO_SPACE = Transformer.from_pipeline("+proj=cart +ellps=GRS80")
# Standard deviations: of an angle in one face, in gon; of a distance; of each tripod, in metres.
ONE_FACE, CONSTANT, SHARE, TRIPOD = np.sqrt(2) / 3240, 0.001, 1.5e-6, [0.0005, 0.0005, 0.001]
TARGET_HEIGHT, SETS = 1.6, 2
LAYOUT = {
    **{"K1": (0, 0, 800), "K2": (-420, 610, 845), "K3": (900, 200, 870), "K4": (1300, 850, 930)},
    **{"T1": (180, 60, 812), "T2": (205, 70, 815), "T3": (460, -40, 836), "T4": (700, 110, 851)},
    "F1": (420, 380, 838),
    **{"S1": (200, 110, 813), "S2": (150, 40, 810), "S3": (440, 410, 839), "S4": (380, 360, 836)},
}
TRAVERSE = ("K2", "K1", "T1", "T2", "T3", "T4", "K3", "K4")


def _in_space(point: Array) -> tuple[Array, Array]:
    """Return a point's earth-centred place, and the rows east, north and up there."""
    longitude, latitude = TO_GEOGRAPHIC.transform(point[0], point[1])
    (sl, sp), (cl, cp) = (f(np.radians([longitude, latitude])) for f in (np.sin, np.cos))
    axes = np.array([[-sl, cl, 0], [-sp * cl, -sp * sl, cp], [cp * cl, cp * sl, sp]])
    return np.array(TO_SPACE.transform(longitude, latitude, point[2] + GEOID)), axes


def _word(head: str, value: float) -> str:
    return f"{head}{round(value):+017d}"


class Crew:
    """Writes GSI-16 in gon, with code block 21 for each set-up. `noise` scales all errors."""

    def __init__(self, seed: int, noise: float) -> None:
        self.random, self.noise, self.lines = np.random.default_rng(seed), noise, list[str]()
        self.points = {
            name: (ORIGIN + place + self.random.uniform(-3, 3, 3)).round(4)
            for name, place in LAYOUT.items()
        }

    def _error(self, sigma: float) -> float:
        return self.random.normal(0, sigma) * self.noise

    def _over(self, name: str, height: float) -> tuple[Array, Array]:
        miss = self.random.normal(0, TRIPOD) * self.noise
        return _in_space(self.points[name] + miss + np.array([0, 0, height]))

    def _shoot(self, name: str, sight: Array, circle: float, second_face: bool) -> None:
        (east, north, up), length = sight, float(np.linalg.norm(sight))
        direction = np.arctan2(east, north) / GON - circle + 200 * second_face
        direction += self._error(ONE_FACE)
        zenith = (np.arccos(up / length) - REFRACTION * length / (2 * RADIUS)) / GON
        zenith += self._error(ONE_FACE)
        length += self._error(CONSTANT + SHARE * length)
        words = (
            f"*11{len(self.lines) + 1:04}+{name:0>16}",
            _word("21.322", direction % 400 * 1e5),
            _word("22.322", (400 - zenith if second_face else zenith) * 1e5),
            _word("31..06", length * 1e4),
            "51..1.+00000025+0000000",
            _word("87..10", TARGET_HEIGHT * 1e3),
        )
        self.lines.append(" ".join(words) + " ")

    def occupy(self, station: str, height: float, sets: Sequence[str], once: Sequence[str]) -> None:
        head = f"*41{len(self.lines) + 1:04}+{21:016} 42....+{station:0>16}"
        self.lines.append(f"{head} {_word('43....', height * 1e3)} ")
        (place, axes), circle = self._over(station, height), self.random.uniform(0, 400)
        sights = {n: axes @ (self._over(n, TARGET_HEIGHT)[0] - place) for n in (*sets, *once)}
        faces = [(name, False) for name in sets] + [(name, True) for name in reversed(sets)]
        for name, second_face in faces * SETS + [(name, False) for name in once]:
            self._shoot(name, sights[name], circle, second_face)


def _save(path: Path, lines: Iterable[str]) -> None:
    path.write_bytes("".join(f"{line}\r\n" for line in lines).encode())


def write(folder: Path, seed: int = 1, noise: float = 1.0) -> dict[str, Array]:
    """Write the three files, and return the true east, north and height of each point."""
    crew = Crew(seed, noise)
    for back, station, fore in zip(TRAVERSE, TRAVERSE[1:], TRAVERSE[2:], strict=False):
        height = crew.random.integers(1400, 1700) / 1e3
        crew.occupy(station, height, (back, fore), ("S1", "S2") if station == "T1" else ())
    crew.occupy("F1", 1.55, ("K1", "K2", "K3", "T3"), ("S3", "S4"))
    folder.mkdir(parents=True, exist_ok=True)
    _save(folder / "job.gsi", crew.lines)
    rows = {name: ",".join([name, *(f"{v:.4f}" for v in p)]) for name, p in crew.points.items()}
    control = (f"{row},CTRL" for name, row in rows.items() if name.startswith("K"))
    _save(folder / "control.csv", ["Point,Easting,Northing,Elevation,Code", *control])
    new = (row for name, row in rows.items() if not name.startswith("K"))
    _save(folder / "truth.csv", ["station,east_m,north_m,height_m", *new])
    return crew.points


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--noise", type=float, default=1, help="0 leaves only the files' rounding")
    write(**vars(parser.parse_args()))
