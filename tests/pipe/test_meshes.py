import meshio
import numpy as np
import pytest
from cases import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.fem.core.space import Space
from mudline.meshes.cells import vertex_positions
from mudline.meshes.grading import Resolution, graded
from mudline.meshes.pipe.section import pipe_section
from mudline.meshes.views.whole_section import section_view
from mudline.model.pipe.pipe import BuriedPipe


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


@st.composite
def sections(draw):
    """A pipe of unit radius, with interfaces that miss, touch, graze or cut it."""
    cover = draw(powers_of_ten(-1.4, 1.6))
    near = st.tuples(st.sampled_from([cover, cover + 2]), st.sampled_from([-1, 0, 1]), powers_of_ten(-8, -1.5))
    place = near.map(lambda t: t[0] + t[1] * t[2]) | st.floats(0, 2).map(lambda d: cover + d) | powers_of_ten(-2, 2)
    depths = [0.0]
    for depth in sorted(draw(st.lists(place, max_size=4))):
        if depth > depths[-1] + 1e-4:
            depths.append(depth)
    levels = -np.array([*depths, max(depths[-1], cover + 2) + draw(powers_of_ten(-3, 2) | st.just(np.inf))])
    boundary_layer_thicknesses = [draw(powers_of_ten(-3, 2)) for _ in depths]
    return BuriedPipe(1.0, cover), levels, Resolution(boundary_layer_thicknesses, 600, 1e-3, 3)


@given(powers_of_ten(-6, 1), powers_of_ten(-6, 1))
def test_graded_cells_start_small_and_grow_steadily(first, last):
    sizes = np.diff(graded(1, first, last, 3))
    assert sizes.sum() == pytest.approx(1)
    assert sizes[0] < 1.25 * first and sizes[-1] < 1.25 * last
    assert np.all(np.abs(np.diff(np.log(sizes))) < 1.1 * np.log(3))


@settings(max_examples=150)
@given(sections())
def test_cells_fill_each_layer_exactly_and_leave_no_gaps(section):
    pipe, levels, resolution = section
    mesh = pipe_section(pipe, levels, None, resolution)
    space = Space(mesh, 4)
    determinant = space.basis.mapping.determinant
    assert np.all(determinant * determinant[:, :1] > 0)

    floor = vertex_positions(mesh)[1].min()
    tops = np.maximum(levels, floor)
    height = np.clip(tops - pipe.centre, -1, 1)
    half_disc_below = (np.arcsin(height) + height * np.sqrt(1 - height**2)) / 2
    areas = np.bincount(mesh.region, space.basis.dx.sum(axis=1), len(levels) - 1)
    np.testing.assert_allclose(areas, -np.diff(600 * tops - half_disc_below), rtol=1e-9, atol=1e-3)

    edges = space.basis.mesh.t2f
    alone = (np.bincount(edges.ravel())[edges] == 1) & ~mesh.collapsed
    assert np.array_equal(alone, mesh.boundary != "")
    wall = space.trace("pipe")
    np.testing.assert_allclose(np.hypot(wall.position[0], wall.position[1] - pipe.centre), 1, atol=1e-9)
    assert wall.weight.sum() == pytest.approx(np.pi)
    np.testing.assert_allclose(wall.normal[0], -wall.position[0], atol=1e-6)


@settings(max_examples=20)
@given(sections())
def test_a_view_is_symmetric_and_anticlockwise(section):
    mesh = pipe_section(*section[:2], None, section[2])
    view = section_view(mesh, mesh, 8, np.inf, 5)
    np.testing.assert_array_equal(np.sort(view.points.x), -np.sort(view.points.x)[::-1])
    area = 0
    for cells in view.grid.cells.values():
        x, z = view.points.x[cells], view.points.z[cells] - view.points.z[cells[:, :1]]
        signed = np.sum(x * np.roll(z, -1, 1) - z * np.roll(x, -1, 1), axis=1) / 2
        assert signed.min() > -1e-9
        area += signed.sum()
    assert area == pytest.approx(np.ptp(view.points.x) * np.ptp(view.points.z) - np.pi, abs=0.05)


@pytest.mark.parametrize("suffix", ["msh", "vtu", "xdmf", "inp"])
def test_a_written_mesh_has_its_named_groups(command, tmp_path, suffix):
    # The interface touches the crown, so there are triangles as well as quadrilaterals.
    text = (ROOT / "examples" / "pipe_across_layers.toml").read_text().replace("thickness = 0.9", "thickness = 0.6")
    (tmp_path / "case.toml").write_text(text.replace("inf", "5") + '[solver]\nmodel = "potential"\ntolerance = 0.02')
    assert command("mesh", "case.toml", f"section.{suffix}")[0] == 0
    mesh = meshio.read(tmp_path / f"section.{suffix}")

    def points(name):
        if suffix == "msh":
            chosen = [tags == mesh.field_data[name][0] for tags in mesh.cell_data["gmsh:physical"]]
        elif suffix == "inp":
            lines = (tmp_path / "section.inp").read_text().split(f"ELSET={name}\n")[1].split("*")[0]
            numbers = np.array(lines.replace(",", " ").split(), int) - 1
            ends = np.cumsum([len(block) for block in mesh.cells])
            chosen = np.split(np.isin(np.arange(ends[-1]), numbers), ends[:-1])
        else:
            chosen = [flags == 1 for flags in mesh.cell_data[name]]
        nodes = np.concatenate([block.data[flags].ravel() for block, flags in zip(mesh.cells, chosen, strict=True)])
        return mesh.points[nodes, :2].T

    kinds = {"quad", "triangle", "line"} if suffix == "xdmf" else {"quad9", "triangle6", "line3"}
    assert {block.type for block in mesh.cells} == kinds
    x, z = points("pipe")
    np.testing.assert_allclose(np.hypot(x, z + 1.05), 0.45)
    assert x.min() == pytest.approx(-x.max()) and x.max() > 0.44
    np.testing.assert_allclose(points("seabed")[1], 0, atol=1e-12)
    np.testing.assert_allclose(points("base")[1], -5.6)
    np.testing.assert_allclose(np.abs(points("sides")[0]), mesh.points[:, 0].max())
    assert points("layer_1")[1].min() == pytest.approx(-0.6) == points("layer_2")[1].max()
