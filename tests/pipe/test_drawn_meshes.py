import re
from functools import cache, partial

import numpy as np
import pytest
from cases import INFINITE_SAND, ROOT, SAND, SILT, K, assert_agree, pipe_case, seabed_case
from drawing import CENTRE, DEPTH, RADIUS, drawing, write_abaqus, write_gmsh22, write_gmsh41
from reading import read_vtu

import mudline
from mudline.analytic import pore_pressure_ratio, wall_pressure_ratio
from mudline.readers.meshes import files as mesh_files

THIN = SAND | {"thickness": DEPTH, "hydraulic_conductivity": 5e-4}
KEYS = ("uplift_max", "horizontal_force_max", "crown_pressure_max", "invert_pressure_max")


@cache
def on_our_own_mesh():
    return mudline.run(pipe_case([THIN], tolerance=1e-4))


def drawn_case(folder, mesh, write=write_gmsh22, layers=(THIN,), **table):
    path = folder / ("section.inp" if write is write_abaqus else "section.msh")
    write(mesh, path)
    return pipe_case(layers, tolerance=2e-3).with_values({"pipe": None, "mesh": {"file": path} | table})


def assert_right(result, within=2e-4):
    expected = on_our_own_mesh().results
    for key in KEYS:
        scale = expected["uplift_max" if result.units[key] == "N/m" else "bed_pressure_max"]
        assert abs(result.results[key] - expected[key]) < within * scale + result.error_estimate[key], key


@pytest.mark.parametrize(
    "write",
    [write_gmsh22, partial(write_gmsh22, binary=True), write_gmsh41, partial(write_gmsh41, binary=True), write_abaqus],
    ids=range(5),
)
def test_second_order_triangles_and_quadrilaterals_in_one_file_of_each_format(tmp_path, write, capfd):
    mesh = drawing("mixed")
    if write is not write_abaqus:  # an arc's centre, and elements in no group
        mesh.points = np.vstack([mesh.points, [0, CENTRE, 0]])
        mesh.blocks[-1] = (*mesh.blocks[-1][:2], None)
        mesh.blocks.append(("line3", mesh.blocks[-1][1][:5, [0, 1, 4]], None))
    case = drawn_case(tmp_path, mesh, write)
    capfd.readouterr()
    result = mudline.run(case)
    assert_right(result)
    assert not result.warnings and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("cells", "within"), [("quad9", 2e-4), ("quad8", 2e-4), ("triangle6", 2e-4), ("triangle", 0.02)]
)
def test_each_kind_of_cell(tmp_path, cells, within):
    assert_right(mudline.run(drawn_case(tmp_path, drawing(cells))), within)


def test_cells_may_start_anywhere_and_run_either_way(tmp_path):
    mesh, rng = drawing(), np.random.default_rng(0)
    for cell in mesh.blocks[-1][1]:
        turn = rng.integers(4)
        cell[:4], cell[4:8] = np.roll(cell[:4], turn), np.roll(cell[4:8], turn)
        cell[:] = cell[[0, 3, 2, 1, 7, 6, 5, 4, 8]] if rng.random() < 0.5 else cell
    assert_right(mudline.run(drawn_case(tmp_path, mesh)))


def test_a_section_in_millimetres_in_the_x_z_plane_with_its_own_datum_and_names(tmp_path):
    mesh = drawing()
    mesh.points = 1000 * mesh.points[:, [0, 2, 1]] + [52000, 7, -31000]
    mesh.blocks = [(kind, cells, {"seabed": "Top"}.get(name, name.upper())) for kind, cells, name in mesh.blocks]
    result = mudline.run(drawn_case(tmp_path, mesh, groups={"seabed": "top"}))
    assert_right(result)
    assert "taken to be in mm" in result.warnings[0] and result.case.mesh.unit == "mm"


def test_gmsh_22_with_all_elements_saved_has_lost_its_tags(tmp_path):
    def write(mesh, path):
        write_gmsh22(mesh, path)
        head, elements = path.read_text().split("$Elements")
        path.write_text(head + "$Elements" + re.sub(r"(?m)^(\d+ \d+ 2) \d+", r"\1 0", elements))

    result = mudline.run(drawn_case(tmp_path, drawing(), write))
    assert_right(result)
    assert "told from its shape" in result.warnings[0]


def test_a_named_region_takes_its_own_soil(tmp_path):
    own = {key: value for key, value in THIN.items() if key != "thickness"}
    result = mudline.run(drawn_case(tmp_path, drawing(), layers=[THIN | {"youngs_modulus": 3e7}], soil={"Soil": own}))
    assert_right(result, 1e-3)  # the sides still take the other soil's field
    assert any("too narrow" in warning for warning in result.warnings)


def test_a_berm_is_solved_for_the_total_field_and_tends_to_the_level_bed(tmp_path):
    def with_berm(height):
        mesh = drawing()
        x, z = mesh.points[:, :2].T
        mesh.points[:, 1] += height * np.exp(-(x**2)) * np.clip(1 + z / 0.55, 0, 1)
        return mudline.run(drawn_case(tmp_path, mesh))

    slight, high = with_berm(1e-5), with_berm(0.3)
    assert_right(slight)
    assert high.results["crown_pressure_max"] < 0.95 * slight.results["crown_pressure_max"]
    high.write(tmp_path / "out")
    points, fields = read_vtu(tmp_path / "out" / "paraview" / "fields.vtu")
    on_top = fields["pore_pressure_amplitude"][points[:, 1].argmax()]
    assert 1 < on_top / high.results["bed_pressure_max"] < 1.01  # nearer to the surface, the wave is felt more


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["msh", "inp", "vtu"])
def test_our_own_mesh_reads_back_to_the_same_answer(command, tmp_path, suffix):
    example = ROOT / "examples" / ("trench.toml" if suffix == "msh" else "buried_pipe.toml")
    assert command("mesh", example, f"section.{suffix}")[0] == 0
    case = mudline.load_case(example)
    soil = {"backfill": case.trench.backfill.to_dict()} if case.trench else {}
    drawn = mudline.run(
        case.with_values({"pipe": None, "trench": None, "mesh": {"file": f"section.{suffix}", "soil": soil}})
    )
    assert not drawn.warnings
    assert_agree(drawn, mudline.run(case))


def test_a_coarse_mesh_gets_a_warning_with_numbers(tmp_path):
    result = mudline.run(
        drawn_case(
            tmp_path, drawing(), layers=[SILT | {"thickness": DEPTH, "hydraulic_conductivity": 1e-8}]
        ).with_values({"solver.model": "diffusion", "solver.tolerance": 0.1})
    )
    assert any(
        "too coarse for the boundary layer on the seabed" in warning and "the layer 0.0055 m" in warning
        for warning in result.warnings
    )


def spoiled(mesh, fault):
    if fault == "no sides":
        del mesh.blocks[2]
    elif fault == "some sides":
        mesh.blocks[2] = ("line", mesh.blocks[2][1][1:], "sides")
    elif fault == "inverted":
        mesh.points[mesh.blocks[-1][1][5, 2]] += [0.4, 0.4, 0]
    elif fault == "solid":
        mesh.blocks.append(("tetra", np.array([[0, 1, 2, 3]]), "soil"))
    elif fault == "warped":
        mesh.points[:, 2] = mesh.points[:, 0] ** 2
    elif fault == "upside down":
        mesh.points[:, 1] *= -1
    return mesh


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("no sides", 'no boundary group "sides".*found are: seabed, base, pipe, soil'),
        ("some sides", "no boundary group for 1 edges"),
        ("inverted", r"surface cell \d+, at .* is inverted"),
        ("solid", "3D mesh"),
        ("warped", "3D mesh"),
        ("upside down", "lies below the pipe"),
    ],
)
def test_a_faulty_mesh_is_refused_by_name(tmp_path, fault, said):
    with pytest.raises(mudline.InputError, match=f"section.msh.*{said}"):
        mudline.run(drawn_case(tmp_path, spoiled(drawing("triangle"), fault)))


@pytest.mark.parametrize("write", [write_gmsh22, partial(write_gmsh41, binary=True), write_abaqus], ids=range(3))
@pytest.mark.parametrize("share", [0, 0.3, 0.7, 0.95])
def test_a_cut_off_file_is_refused_quietly(tmp_path, capfd, write, share):
    case = drawn_case(tmp_path, drawing(), write)
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    capfd.readouterr()
    with pytest.raises(mudline.InputError, match=path.name):
        mudline.run(case)
    assert capfd.readouterr().out == ""


def test_other_faults_of_a_drawn_case_are_refused(tmp_path, monkeypatch):
    case = drawn_case(tmp_path, drawing())
    for changes, said in (
        ({"mesh.soil.backfill": {"porosty": 0.4}}, "mesh.soil.backfill.porosty = 0.4.*Did you mean porosity"),
        ({"mesh.soil.backfill": {"hydraulic_conductivity": 1e-3}, "solver.model": "potential"}, 'no region "backfill"'),
        ({"layer.1.thickness": 1.5}, "reaches 2 m below the bed"),
        ({"analysis": "burial", "pipe.diameter": 0.5}, "must vary"),
    ):
        with pytest.raises(mudline.InputError, match=said):
            mudline.run(case.with_values(changes))
    monkeypatch.setattr(mesh_files, "MOST_CELLS", 100)
    with pytest.raises(mudline.InputError, match="180 surface cells"):
        mudline.run(case)


def pressures(fields):
    return fields["pore_pressure_amplitude"] * np.exp(1j * np.radians(fields["pore_pressure_phase"]))


def test_any_point_can_be_sampled_on_the_wall_and_the_boundary_too(tmp_path):
    angle = np.linspace(0, 360, 37)
    x, z = RADIUS * np.cos(np.radians(angle)), CENTRE + RADIUS * np.sin(np.radians(angle))
    result = mudline.run(pipe_case([INFINITE_SAND], model="diffusion", tolerance=1e-5))
    p0 = result.results["bed_pressure_max"]
    np.testing.assert_allclose(
        pressures(result.sample(x, z)), p0 * wall_pressure_ratio(result.case, K, 8, angle), atol=0.2
    )
    np.testing.assert_allclose(
        pressures(result.sample([-7, 0, 3], 0)), p0 * np.exp(1j * K * np.array([-7, 0, 3])), atol=0.01
    )
    drawn, x, z = mudline.run(drawn_case(tmp_path, drawing("mixed"))), [*x, 12, 0, -3], [*z, -1, -DEPTH, -0.4]
    np.testing.assert_allclose(pressures(drawn.sample(x, z)), pressures(on_our_own_mesh().sample(x, z)), atol=5)
    with pytest.raises(mudline.InputError, match="not in the meshed soil"):
        result.sample(0, CENTRE)
    level = mudline.run(seabed_case())
    assert pressures(level.sample(0, -0.3)) == pytest.approx(p0 * pore_pressure_ratio(level.case, K, 8, 0.3), rel=1e-5)
