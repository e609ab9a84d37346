import numpy as np
import pytest

from campaigns.examples import refractive_index
from reductions.arrays import from_rows
from reductions.atmosphere import ciddor, refractivity, vapour
from reductions.atmosphere.readings import Readings, air_from
from reductions.conventions import Convention
from reductions.units import MILLIMETRE_OF_MERCURY as MMHG
from tests.support import rows


def air(convention, **reading):
    return air_from(from_rows(Readings, [reading]), convention)


def test_ciddor_meets_the_tables_of_nist_and_of_ciddor():
    comparisons = list(refractive_index.compare(None))
    assert len(comparisons) == 14 + 5 + 20
    assert [c.quantity for c in comparisons if not c.within] == []


@pytest.mark.parametrize("row", rows("modern-edm/group_refractivity.csv"))
def test_group_refractivity_agrees_with_geodepy(row):
    wavelength = row["wavelength_um"] * 1e-6
    state = (wavelength, row["t_c"], row["p_hpa"] * 100, row["vapour_hpa"] * 100, row["co2_ppm"])
    assert ciddor.phase(*state) == pytest.approx(row["phase_ppm"], abs=row["tolerance"])
    assert ciddor.group_1996(*state) == pytest.approx(row["group_ppm"], abs=row["tolerance"])
    # The table holds the form of 1996, with which that of 1999 agrees to 0.001 ppm.
    assert ciddor.group_1999(*state) == pytest.approx(row["group_ppm"], abs=0.001)
    d = refractivity.iag_standard(wavelength) * refractivity.D_PER_STANDARD_REFRACTIVITY
    assert d == pytest.approx(row["d_term"], abs=row["tolerance"])


@pytest.mark.parametrize("wavelength", [650e-9, 850e-9])
def test_the_closed_formula_stays_within_a_quarter_ppm_of_ciddor(wavelength):
    t, p = np.arange(-30.0, 46), 100_000.0
    e = vapour.bipm_water(t, p)
    closed = refractivity.iag_light(refractivity.iag_standard(wavelength), t, p, e)
    assert np.abs(closed - ciddor.group_1999(wavelength, t, p, e, 375)).max() < 0.25


@pytest.mark.parametrize("row", rows("modern-edm/radio_refractivity.csv"))
def test_rueger_agrees_with_erfa(row):
    n = refractivity.rueger_radio(row["t_c"], row["p_hpa"] * 100, row["vapour_hpa"] * 100)
    assert n == pytest.approx(row["refractivity"], abs=row["tolerance"])


@pytest.mark.parametrize("row", rows("modern-edm/instrument_constants.csv"))
def test_the_makers_d_follows_from_the_wavelength(row):
    d = (
        refractivity.iag_standard(row["wavelength_nm"] * 1e-9)
        * refractivity.D_PER_STANDARD_REFRACTIVITY
    )
    d *= MMHG / 100 if row["pressure_unit"] == "mmHg" else 1
    assert d == pytest.approx(row["d_term"], abs=row["tolerance_d"])


@pytest.mark.parametrize("row", rows("heerbrugg/atmosphere_cases.csv"), ids=lambda row: row["case"])
def test_the_heerbrugg_rules_for_ice_and_a_warm_wet_bulb(row):
    p = row["pressure_mmhg"] * MMHG
    state = air(Convention("heerbrugg"), dry=row["dry_c"], wet=row["wet_c"], pressure=p)
    t, e = state.temperature, state.vapour
    assert e / MMHG == pytest.approx(row["computed_vapour_mmhg"], abs=1e-4)
    radio = refractivity.essen_froome_radio(t, p, e)
    assert radio == pytest.approx(row["computed_n_microwave_ppm"], abs=1e-3)
    light = refractivity.barrell_sears_light(refractivity.barrell_sears_standard(632.8e-9), t, p, e)
    assert light == pytest.approx(row["computed_n_light_633nm_ppm"], abs=1e-3)


def test_the_munich_formula_agrees_with_essen_and_froome():
    t, p = np.arange(0.0, 26), 720 * MMHG
    e = 0.7 * vapour.magnus_water(t, p)
    off = refractivity.munich_radio(t, p, e) - refractivity.essen_froome_radio(t, p, e)
    assert np.abs(off).max() < 0.24


@pytest.mark.parametrize(("formula", "hectopascals"), [("buck", 13.76), ("wmo", 13.74)])
def test_psychrometers(formula, hectopascals):
    state = air(Convention(changes={"humidity_formula": formula}), dry=20, wet=15, pressure=101325)
    assert state.vapour / 100 == pytest.approx(hectopascals, abs=0.005)


@pytest.mark.parametrize("psychrometer", vapour.PSYCHROMETERS.values(), ids=vapour.PSYCHROMETERS)
def test_every_saturation_formula_is_within_a_percent_of_nist(psychrometer):
    assert psychrometer.water(20.0, 1e5) == pytest.approx(2339, rel=0.01)
    assert psychrometer.ice(-10.0, 1e5) == pytest.approx(260, rel=0.01)


def test_zero_degrees_and_zero_percent_are_readings():
    state = air(Convention(), dry=0, humidity=0, pressure=1e5)
    assert (state.temperature[0], state.vapour[0]) == (0, 0)


def test_corrections_reach_the_vapour_pressure():
    corrected = air(
        Convention(), dry=19, wet=15.5, pressure=1e5, dry_correction=1, wet_correction=-0.5
    )
    assert corrected.vapour == air(Convention(), dry=20, wet=15, pressure=1e5).vapour


def test_a_misspelt_input_is_not_taken_for_a_missing_one():
    with pytest.raises(TypeError, match="presure"):
        from_rows(Readings, [{"presure": 1e5}])
