import math

import pytest

from mudline.model import Span
from mudline.model.keys.units import conversion_factor
from mudline.readers.tables.headings import unit_in

FOOT, POUND, G = 0.3048, 0.45359237, 9.80665


@pytest.mark.parametrize(
    ("given", "wanted", "factor"),
    [
        *((spelling, "m", FOOT) for spelling in ("ft", "ft.", "feet", "foot")),
        ("US survey feet", "m", 1200 / 3937),
        ("fm", "m", 6 * FOOT),
        ("fathoms", "m", 6 * FOOT),
        ("miles", "m", 5280 * FOOT),
        ("nautical miles", "m", 1852),
        ("psia", "Pa", POUND * G / 0.0254**2),
        ("dbar", "Pa", 1e4),
        ("N/mm²", "Pa", 1e6),
        ("psf", "Pa", POUND * G / FOOT**2),
        ("lb/ft2", "Pa", POUND * G / FOOT**2),
        ("pcf", "kg/m^3", POUND / FOOT**3),
        ("pcf", "N/m^3", POUND * G / FOOT**3),
        ("mH2O", "Pa", 1000 * G),
        ("m H₂O", "Pa", 1000 * G),
        ("t/m3", "kg/m^3", 1000),
        ("kg m-3", "kg/m^3", 1),
        *((spelling, "N*m/rad", 1e3) for spelling in ("kNm", "kNm/rad", "kN.m/rad", "kN m per radian", "kN-m")),
        ("kNm/deg", "N*m/rad", 1e3 * 180 / math.pi),
        ("kip-ft/rad", "N*m/rad", 1000 * POUND * G * FOOT),
    ],
)
def test_the_fields_units_are_known(given, wanted, factor):
    assert conversion_factor(given, wanted) == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize(
    ("given", "wanted", "said"),
    [
        ("ton/m3", "kg/m^3", "metric, short or long"),
        ("tons", "kg", "metric, short or long"),
        ("nm", "m", "nautical"),
        ("brasses", "m", "not a unit"),
        ("kPa", "m", "something else"),
        ("%", "deg", "something else"),
        ("9**9**9", "m", "not a unit"),
    ],
)
def test_any_other_is_refused(given, wanted, said):
    with pytest.raises(ValueError, match=said):
        conversion_factor(given, wanted)


def test_a_spring_may_be_given_for_each_radian():
    assert Span(ends="spring", rotational_stiffness="2 MNm/rad").rotational_stiffness == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("Depth (FT)", FOOT),
        ("Depth in feet", FOOT),
        ("DepthFt", FOOT),
        ("depth_fathoms_LAT", 6 * FOOT),
        ("Level (cm, NAP)", 0.01),
        ("Elevation (ft NAVD88)", FOOT),
        ("Depth (m below chart datum)", 1),
        ("level_in", 0.0254),
        ("Abs Pres, kPa (LGR S/N: 7)", 1e3),
        ("Pressure_dbar_Avg", 1e4),
        ("P [mm Hg]", 133.322),
        ("Pressure at 2 m", None),
        ("Depth (LAT)", None),
        ("Depth min", None),
        ("Radar", None),
    ],
)
def test_a_heading_gives_its_unit(heading, factor):
    unit = unit_in(heading, ["m", "Pa"])
    assert unit.factor == pytest.approx(factor, rel=1e-5) if factor else unit is None


@pytest.mark.parametrize(
    "heading", ["Depth (brasses)", "Depth (0.1 m)", "Depth (m x 100)", "Depth_ft (m)", "Depth [kg]", "level_kPa"]
)
def test_a_heading_whose_unit_is_unclear_is_refused(heading):
    with pytest.raises(ValueError):
        unit_in(heading, ["m"])
