import pytest

pytestmark = pytest.mark.browser


def test_heerbrugg_is_recomputed_and_compared(chief):
    chief.goto("/")
    chief.get_by_role("link", name="Heerbrugg").click()
    chief.get_by_role("link", name="Compare conventions").click()
    chief.get_by_label("Convention").select_option("iag-1999")
    chief.get_by_role("button", name="Reduce and compare").click()
    parts = chief.get_by_role("region", name="By formula and constant")
    parts.wait_for(timeout=120_000)
    # Rüeger's refractivity is about 1 ppm above Essen and Froome's, on sides of up to 44 km.
    _, _, largest, *_, formula = (
        parts.get_by_role("row").nth(1).get_by_role("cell").all_inner_texts()
    )
    assert (largest[:3], formula) == ("−45", "Rüeger 2002")
    side = chief.get_by_role("region", name="By side").get_by_role("row", name="Pfänder").first
    old, new, change = (
        float(cell.replace("\u202f", "").replace("−", "-"))
        for cell in side.get_by_role("cell").all_inner_texts()[3:6]
    )
    # The mean of the 48 printed distances; another test adds a repeat, which moves it by 9 mm.
    assert old == pytest.approx(43714.038, abs=0.01)
    assert 0 != change == pytest.approx((new - old) * 1000, abs=0.2)
    protocols = chief.get_by_role("region", name="By protocol")
    protocols.get_by_role("link", name="dgfi1_mra1_1963-07").click()
    chief.get_by_role("link", name="heerbrugg", exact=True).wait_for()
