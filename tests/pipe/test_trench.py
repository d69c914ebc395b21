import numpy as np
import pytest
from cases import BACKFILL, NATIVE, SILT, assert_agree, trench_case
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reading import read_vtu

import mudline
from mudline.fem.core.space import Space
from mudline.meshes.grading import Resolution
from mudline.meshes.pipe.section import pipe_section
from mudline.model import Trench
from mudline.model.pipe.pipe import BuriedPipe
from mudline.studies.pipe.section import deepest_in_trench

KEYS = ("uplift_max", "horizontal_force_max", "crown_pressure_max", "invert_pressure_max")


@settings(max_examples=300)
@given(
    st.floats(2.1, 12),
    st.floats(0.3, 20),
    st.sampled_from([0, 0.2, 1, 3]) | st.floats(0.01, 6),
    st.sampled_from([1, 0.999]) | st.floats(0.01, 1),
    st.lists(st.floats(0.1, 14), max_size=2, unique_by=lambda depth: round(depth, 2)),
)
def test_the_backfill_fills_the_trench_round_the_pipe(depth, width, slope, share, interfaces):
    trench = Trench(depth=depth, base_width=width, side_slope=slope, backfill=BACKFILL)
    assume(deepest_in_trench(trench, 1) > 0.05 and (trench.half_width(-depth) > 1 or not interfaces))
    levels = -np.array([0, *sorted(interfaces), 30])
    resolution = Resolution([0.5] * len(levels), 900, 1e-3, 3)
    mesh = pipe_section(BuriedPipe(1, share * deepest_in_trench(trench, 1)), levels, trench, resolution)
    space = Space(mesh, 3)
    areas = np.bincount(mesh.region, space.basis.dx.sum(axis=1))
    assert areas[-1] == pytest.approx(depth * (width + slope * depth) / 2 - np.pi / 2, rel=1e-5)
    assert areas.sum() == pytest.approx(900 * 30 - np.pi / 2, abs=1e-5)
    edges = space.basis.mesh.t2f
    assert np.array_equal((np.bincount(edges.ravel())[edges] == 1) & ~mesh.collapsed, mesh.boundary != "")


def test_a_trench_agrees_with_ngsolve():
    # The expected values are NGSolve's, at order 6 on its own mesh.
    result = mudline.run(trench_case())
    for key, value in zip(KEYS, (2702.416, 151.9428, 8077.188, 3118.865), strict=True):
        assert abs(result.results[key] - value) <= result.error_estimate[key] < 14


@pytest.mark.parametrize(
    "trench",
    [{"side_slope": 0, "base_width": 0.66}, {"side_slope": 0, "depth": 1.3}, {"base_width": 0.3, "side_slope": 1}],
)
def test_a_trench_of_the_native_soil_is_no_trench(trench):
    same = {key: value for key, value in NATIVE.items() if key != "thickness"}
    result = mudline.run(trench_case(backfill=same, **trench))
    assert not result.warnings
    assert_agree(result, mudline.run(trench_case().with_values({"trench": None})))


@pytest.mark.parametrize(
    ("model", "wave"), [("biot", None), ("diffusion", {"theory": "stokes", "height": 4, "period": 8})]
)
def test_a_very_wide_trench_is_a_layer(model, wave):
    layers = [SILT | {"thickness": 0.5}, NATIVE | {"thickness": 2.5}]
    wide = mudline.run(trench_case(layers, 0.9, wave, model, base_width=40, side_slope=0))
    layered = trench_case([BACKFILL | {"thickness": 1.5}, NATIVE | {"thickness": 1.5}], 0.9, wave, model).with_values(
        {"trench": None}
    )
    assert_agree(wide, mudline.run(layered), wide.results.keys() - {"uplift_ratio"})  # that is over the layers' own


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"side_slope": 0, "base_width": 0.6}, "against the walls"),
        ({"depth": 11}, "cuts into the rock"),
        ({"backfill": {"porosity": 0.4}}, "trench.backfill.hydraulic_conductivity is missing"),
    ],
)
def test_a_pipe_that_does_not_fit_its_trench_is_refused(keys, said):
    with pytest.raises(mudline.InputError, match=said):
        mudline.run(trench_case(**keys))


def test_burial_takes_the_backfills_strength_and_stays_in_the_trench():
    def burial(depth, unit_weight):
        backfill = BACKFILL | {"submerged_unit_weight": unit_weight, "friction_angle": 30}
        case = trench_case(
            [NATIVE | {"submerged_unit_weight": 11000, "friction_angle": 40}],
            None,
            model="diffusion",
            depth=depth,
            backfill=backfill,
        )
        return mudline.run(case.with_values({"analysis": "burial", "pipe.specific_gravity": 1.3}))

    loose, dense, shallow = burial(2.5, 7000), burial(2.5, 10000), burial(1.3, 7000)
    assert loose.results["critical_cover"] > dense.results["critical_cover"] + 0.1 > 0.7
    assert shallow.results["critical_cover"] is None and "The trench is too shallow" in shallow.findings[0]


def test_the_backfill_has_its_own_stress_and_seepage(tmp_path):
    result = mudline.run(trench_case(side_slope=0, base_width=2).with_values({"solver.tolerance": 1e-4}))
    fields = result.sample([1 - 1e-6, 1 + 1e-6], -0.8)
    stress, seepage = (
        fields[f"{name}_amplitude"] * np.exp(1j * np.radians(fields[f"{name}_phase"]))
        for name in ("effective_stress", "seepage_velocity")
    )
    np.testing.assert_allclose(stress[0, [0, 3]], stress[1, [0, 3]], atol=15)
    assert seepage[0, 0] == pytest.approx(seepage[1, 0], rel=0.02) and seepage[1, 1] / seepage[0, 1] == pytest.approx(
        2.5, rel=1e-4
    )
    result.write(tmp_path)
    assert set(read_vtu(tmp_path / "paraview" / "fields.vtu")[1]["soil_region"]) == {1, 2}


@pytest.mark.slow
def test_a_narrow_trench_resists_as_the_ground_beside_it_and_a_wide_one_as_a_layer_of_its_backfill():
    strength = {"saturation": 1, "submerged_unit_weight": 9000, "friction_angle": 32, "cyclic_strength": "inf"}
    loose = BACKFILL | strength
    dense = NATIVE | strength | {"thickness": 30, "hydraulic_conductivity": 8e-5}
    case = trench_case([dense], 1.1, {"height": 6, "period": 12}, depth=1.8, backfill=loose)
    case = case.with_values({"analysis": "burial", "pipe.specific_gravity": 2})

    def seepage(changes):
        return mudline.run(case.with_values(changes)).results["seepage_force"]

    as_a_layer = seepage({"trench": None, "layer": [loose | {"thickness": 1.8}, dense | {"thickness": 28.2}]})
    assert seepage({"trench.base_width": 100}) == pytest.approx(as_a_layer, rel=0.05)
    assert seepage({"trench.base_width": 0.5}) > 1.3 * as_a_layer
