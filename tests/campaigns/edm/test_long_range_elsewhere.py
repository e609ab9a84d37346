"""What the rest of a campaign makes of long-range protocols."""

from tests.campaigns.edm import samples
from tests.campaigns.networks.samples import adjusted, values


def test_a_network_takes_a_two_part_line_in_place_of_its_parts(office):
    line = office.observer.create("two-part-lines", **samples.two_part_line(office))
    (row,) = values(adjusted(office))["observations"]
    assert line["id"] in row["link"]


def test_a_downloaded_row_names_its_sounding(office):
    sounding = office.observer.create("soundings", **samples.sounding(office))
    office.measure(sounding=sounding["id"], weather_from=None)
    table = office.viewer.page(f"{office.url}edm-observations/download.csv").getvalue()
    (row,) = office.upload("edm-observations", table)["rows"]
    assert row["known"]
