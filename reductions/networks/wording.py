"""Points and observations as messages name them."""

from collections.abc import Iterable, Sequence

from reductions.networks.model import NONE, Kind, Network, NetworkError

MOST_NAMED = 12


def listed(words: Sequence[str], separator: str = ", ") -> str:
    more = f" and {len(words) - MOST_NAMED} more" if len(words) > MOST_NAMED else ""
    return separator.join(words[:MOST_NAMED]) + more


def names(network: Network, points: Iterable[int]) -> str:
    return listed([network.points.names[point] for point in points])


def points_named(network: Network, points: Iterable[int]) -> str:
    """Return "point 3" or "points 1, 2"."""
    points = list(points)
    return f"point{'s' * (len(points) > 1)} {names(network, points)}"


def observation_named(network: Network, index: int) -> str:
    observations, name = network.observations, network.points.names
    kind = Kind(observations.kind[index])
    word, station = kind.name.lower().replace("_", " "), name[observations.station[index]]
    if observations.target[index] == NONE:
        return f"observed {word} of {station}"
    target = name[observations.target[index]]
    if kind == Kind.ANGLE:
        return f"angle at {station} from {name[observations.backsight[index]]} to {target}"
    return f"{word} from {station} to {target}"


def observations_named(network: Network, indices: Iterable[int], beside: int | None = None) -> str:
    """One that would read like the observation `beside` is called another."""
    own = None if beside is None else observation_named(network, beside)
    words = (observation_named(network, index) for index in indices)
    return listed([f"another {word}" if word == own else word for word in words], "; ")


def joined(errors: Sequence[NetworkError]) -> NetworkError:
    """Make one error of several."""
    more = len(errors) - MOST_NAMED
    whole = NetworkError(
        " ".join(map(str, errors[:MOST_NAMED])) + f" There are {more} more faults." * (more > 0),
        sorted({int(point) for error in errors for point in error.points}),
        [index for error in errors for index in error.observations],
    )
    for error in reversed(errors):
        whole.undetermined |= error.undetermined
        whole.misclosures |= error.misclosures
    return whole
