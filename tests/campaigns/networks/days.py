"""A total station's day, through the routes that a user or a script takes."""

import math

from benchmarks import make_survey
from campaigns.jobs import invalidation
from tests.campaigns.networks.samples import points

IN_UTM = {"coordinate_system": "EPSG:25832", "height_kind": "sea_level", "geoid_height_m": 48}
AXES = ("east", "north", "height")


def total_station(office, arcsec=1, a_mm=1, b_ppm=1.5):
    data = {"accuracy_arcsec": arcsec, "sigma_a_mm": a_mm, "sigma_b_ppm": b_ppm}
    return office.instrument("total_station", "ts", specification=data)


def download(office, path, **answers):
    answers = {"date": "2025-05-14", "instrument": "ts"} | answers
    return office.upload("", path.read_bytes(), name=path.name, **answers)


def simulated(office, folder, seed=1, noise=1, control=True, **settings):
    """Import the simulated job and then its control list; return the true coordinates."""
    office.manager.edit("campaigns", office.campaign, **IN_UTM | settings)
    total_station(office)
    truth = make_survey.write(folder, seed, noise)
    download(office, folder / "job.gsi")
    if control:
        office.upload("", (folder / "control.csv").read_bytes(), name="control.csv")
    return truth


def proposed(office, **changes):
    network = office.observer.post("networks/propose/", {"campaign": office.id}, 201)
    return changed(office, network, **changes)


def changed(office, network, **changes):
    if changes:
        office.observer.edit("networks", office.reduced(network, "networks"), **changes)
    invalidation.wait_until_idle(120)
    return office.reduced(network, "networks")


def pressed(office, network, action, **more):
    """Press a button on the network's page, and return the network afterwards."""
    url = f"{office.url}networks/{network['id']}/"
    assert f'value="{action}"' in office.observer.page(url).text
    assert (
        office.observer.browser.post(f"{url}change/", {"action": action} | more).status_code == 302
    )
    return changed(office, network)


def station(office, code):
    rows = office.viewer.get("stations/", campaign=office.id, page_size=1000)["results"]
    return next(row for row in rows if row["code"] == code)


def errors(network, truth):
    """Return for each adjusted coordinate its miss in mm, and its σ."""
    return {
        (code, axis): (1000 * (point[f"{axis}_m"] - true), point[f"sigma_{axis}_mm"])
        for code, point in points(network).items()
        for axis, true in zip(AXES, truth[code], strict=True)
        if point[f"sigma_{axis}_mm"]
    }


def side(network, start, end):
    found = points(network)
    return math.dist(*((found[c]["east_m"], found[c]["north_m"]) for c in (start, end)))
