import pytest


@pytest.mark.parametrize("route", ["edm-observations/", "edm-observations/download/"])
def test_a_filter_that_is_not_understood_widens_no_list(office, route):
    def refusal(**query):
        return office.viewer.get(route, 400, **query)

    (message,) = refusal(campain=office.id)["campain"]
    assert message.startswith("No such filter. This list has: search, campaign, ")
    assert refusal(excluded="no") == {"excluded": ["Give true or false."]}
    assert refusal(state=["draft", "approved"]) == {"state": ["Give it once."]}


def test_filters_go_with_paging(office):
    office.measure(), office.measure()
    found = office.viewer.get("edm-observations/", excluded="false", page=2, page_size=1)
    assert (found["count"], len(found["results"])) == (2, 1)
    assert office.viewer.get("edm-observations/", excluded="true")["count"] == 0
