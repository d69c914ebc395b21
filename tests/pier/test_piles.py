"""Piers that are set into the bed, or carried by it."""

import numpy as np
import pytest
import skfem
from cases import SAND, assert_agree
from reading import read_vtu

import mudline
from mudline.analytic import pore_pressure_ratio, wavenumber
from mudline.model import Case

FIRM = SAND | {"thickness": 15, "hydraulic_conductivity": 1e-3, "submerged_unit_weight": 9000}
GAUGES = [[-3.5, 0, -0.5], [1, 3.4, -1], [1, -3.4, -1], [0, 0, -6], [150, 40, -1]]


def pile_case(layers=(FIRM,), model="biot", tolerance=3e-3, points=None, **pier):
    return Case(
        analysis="pier",
        water={"depth": 15},
        wave={"height": 8, "period": 9},
        pier={"outer_radius": 3, "embedment": 6} | pier,
        layer=layers,
        solver={"model": model, "tolerance": tolerance},
        output={"points": points},
    )


@pytest.fixture(scope="module")
def free():
    return mudline.run(pile_case([FIRM | {"hydraulic_conductivity": 2e-4}], points=GAUGES, restraint="free"))


def complex_field(fields, name):
    return fields[f"{name}_amplitude"] * np.exp(1j * np.radians(fields[f"{name}_phase"]))


def motion(result, name):
    return result.results[f"pier_{name}_max"] * np.exp(1j * np.radians(result.results[f"pier_{name}_phase"]))


def test_a_very_shallow_pile_is_a_pier_on_the_bed():
    on_bed, shallow = (mudline.run(pile_case(model="potential", embedment=each)).results for each in (0, 1e-3))
    for key in ("seepage_uplift_max", "seepage_moment_max"):
        assert shallow[key] == pytest.approx(on_bed[key], rel=3e-3)


@pytest.mark.parametrize("depth", [2, 6])
def test_an_interface_between_like_soils_changes_nothing_even_at_the_tip(depth):
    layers = [FIRM | {"thickness": depth}, FIRM | {"thickness": 15 - depth}]
    one, two = (mudline.run(pile_case(each, "diffusion")) for each in ([FIRM], layers))
    assert_agree(one, two, ["seepage_uplift_max", "seepage_moment_max"])


def test_the_soil_on_a_free_piles_wall_moves_as_one_rigid_body(free):
    angle, z = np.meshgrid([0, 1, 2.5], [-0.5, -3, -6])
    x, y = 3 * np.cos(angle), 3 * np.sin(angle)
    moved = complex_field(free.sample(x, z, y), "displacement")
    heave, sway, turn = motion(free, "heave"), motion(free, "sway"), motion(free, "rotation") * np.pi / 180
    rigid = np.stack([sway + turn * z, 0 * z, heave - turn * x], axis=-1)
    np.testing.assert_allclose(moved, rigid, atol=1e-4 * abs(sway))


def test_a_free_pile_tips_with_the_waves_force_and_less_in_stiffer_soil():
    def drained(modulus):
        soil = FIRM | {"hydraulic_conductivity": 1, "youngs_modulus": modulus, "submerged_unit_weight": None}
        return mudline.run(pile_case([soil], restraint="free"))

    soft, stiff = drained(20e6), drained(80e6)
    assert soft.results["pier_rotation_max"] == pytest.approx(4 * stiff.results["pier_rotation_max"], rel=0.02)
    assert soft.results["pier_rotation_phase"] == pytest.approx(soft.results["horizontal_force_phase"], abs=2)


def test_a_fixed_pile_says_what_it_would_carry_if_free(free):
    held = mudline.run(free.case.with_values({"pier.restraint": "fixed", "output.points": None}))
    assert held.results["seepage_uplift_max_if_free"] == pytest.approx(free.results["seepage_uplift_max"], rel=0.01)
    assert "How the pier is held governs" in " ".join(held.findings) and "pier_sway_max" not in held.results


def test_gauges_are_symmetric_are_the_fields_and_far_away_read_the_level_bed(free):
    gauges, (x, y, z) = free.results["point_pressure_max"], np.transpose(GAUGES)
    np.testing.assert_allclose(free.sample(x, z, y)["pore_pressure_amplitude"], gauges, rtol=1e-6)
    k = wavenumber(9, 15)
    level = 1025 * 9.81 * 4 / np.cosh(15 * k) * abs(pore_pressure_ratio(free.case, k, 9, 1))
    assert gauges[1] == pytest.approx(gauges[2]) and gauges[-1] == pytest.approx(level, rel=0.02)


def test_the_liquefied_depth_is_where_the_sampled_field_meets_each_criterion(free):
    def on_vertical(key, depths):
        place = free.results[f"{key}_radius"] * np.exp(1j * np.radians(free.results[f"{key}_angle"]))
        return free.sample(place.real, -np.array(depths), place.imag)

    depth = free.results["liquefaction_depth"]
    upward = on_vertical("liquefaction_depth", [depth])["seepage_velocity_amplitude"][0, 2]
    assert upward / 2e-4 * 1025 * 9.81 == pytest.approx(9000, rel=0.01)
    deeper = free.results["liquefaction_depth_overburden"]
    on_bed, below = complex_field(on_vertical("liquefaction_depth_overburden", [0, deeper]), "pore_pressure")
    assert abs(below - on_bed) == pytest.approx(9000 * deeper, rel=0.01)
    ratio = depth / free.analytic["open_bed_liquefaction_depth"]
    assert free.results["liquefaction_depth_over_open_bed"] == pytest.approx(ratio, rel=1e-3)
    assert free.findings[1].startswith("Round the pier the bed liquefies") and "chamber" not in str(free)


def test_a_point_inside_the_pile_is_refused_or_not_a_number(free):
    with pytest.raises(mudline.InputError, match="pier"):
        free.sample(1, -1)
    assert np.isnan(free.sample([1, 4], -1, outside="nan")["pore_pressure_amplitude"]).tolist() == [True, False]


def test_order_zero_in_scikit_fem_gives_the_uplift(free):
    basis, fields = free.to_skfem(0)
    wall = basis.boundary("pier")
    lift = skfem.Functional(lambda w: 2 * np.pi * w.x[0] * w.p * w.n[1], dtype=complex)
    uplift = lift.assemble(wall, p=wall.interpolate(fields["pore_pressure"]))
    assert abs(uplift) == pytest.approx(free.results["seepage_uplift_max"], rel=3e-3)


def test_paraview_has_biots_fields_round_a_hole_and_the_moving_pile(free, tmp_path):
    free.write(tmp_path)
    points, fields = read_vtu(tmp_path / "paraview" / "bed.vtu")
    assert fields["effective_stress_amplitude"].shape[1] == 6 and fields["displacement_amplitude"].shape[1] == 3
    assert np.hypot(*points[points[:, 2] > -5.99, :2].T).min() == pytest.approx(3)
    points, fields = read_vtu(tmp_path / "paraview" / "pier.vtu")
    assert points[:, 2].min() == -6 and fields["displacement_amplitude"].max() > free.results["pier_sway_max"]


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"embedment": 15}, "Shorten it"),
        ({"inner_radius": 1, "porous_parameter": 1}, "or remove embedment"),
        ({"points": [[0, -1]]}, r"each is \[x, y, z\]"),
        ({"points": [[0, 0, -1]]}, r"output\.points"),
    ],
)
def test_an_impossible_pile_is_refused_with_the_remedy(changes, remedy):
    with pytest.raises(mudline.InputError, match=remedy):
        mudline.run(pile_case(**changes))
