import numpy as np
import pytest

from reductions.projection import placed


@pytest.mark.parametrize(
    ("code", "given", "meant"),
    [
        ("EPSG:25832", (691e3, 5334e3), None),
        # Germany takes zone 32 as far east as Görlitz.
        ("EPSG:25832", (920e3, 5683e3), None),
        ("EPSG:4647", (691e3, 5334e3), (32_691e3, 5334e3)),
        ("EPSG:31468", (5334e3, 4468e3), (4468e3, 5334e3)),
        ("EPSG:31468", (468e3, 5334e3), (4468e3, 5334e3)),
        ("EPSG:2056", (1200e3, 2600e3), (2600e3, 1200e3)),
        ("EPSG:21781", (200e3, 600e3), (600e3, 200e3)),
        # Longitudes from Ferro and from Paris, and an area across the date line.
        ("EPSG:31283", (2e3, 5341e3), None),
        ("EPSG:27572", (600e3, 2428e3), None),
        ("EPSG:3460", (2200e3, 4000e3), None),
        # Bergen in the zone that Norway takes for the whole country: warned of, but usable.
        ("EPSG:25833", (-32e3, 6734e3), (-32e3, 6734e3)),
        ("EPSG:25832", (1000, 2000), (np.nan, np.nan)),
    ],
)
def test_where_coordinates_are_meant_to_lie(code, given, meant):
    found = placed(code, *np.array([given], dtype=float).T)
    assert found.outside[0] == (meant is not None)
    assert (found.east[0], found.north[0]) == pytest.approx(meant or given, nan_ok=True)
