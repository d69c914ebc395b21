import re
from pathlib import Path

import numpy as np
import pytest
from cases import INFINITE_SAND, SAND, SILT, K, pipe_case, seabed_case
from reading import FRAME_ROUNDING, read_pvd, read_table, read_vtu

import mudline
from mudline.writers import folder as folder_writer
from mudline.writers.staging import staged

TITLE = "<script>alert(1)</script> $x^$ 海底"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipe")
    result = mudline.run(pipe_case([SILT | {"thickness": 0.4}, SAND]).with_values({"title": TITLE}))
    result.write(folder)
    return result, folder


def snapshot(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


def test_the_still_file_holds_amplitude_and_phase_that_obey_the_boundary_conditions(written):
    result, folder = written
    points, fields = read_vtu(folder / "paraview" / "fields.vtu")
    x, z, _ = points.T
    widths = {"pore_pressure": (), "displacement": (3,), "seepage_velocity": (3,), "effective_stress": (6,)}
    assert all(
        fields[f"{name}_{part}"].shape[1:] == width for name, width in widths.items() for part in ("amplitude", "phase")
    )
    assert set(fields["soil_region"]) == {1, 2}
    pressure, displacement, seepage, stress = (
        fields[f"{name}_amplitude"] * np.exp(1j * np.radians(fields[f"{name}_phase"])) for name in widths
    )
    p0, bed = result.results["bed_pressure_max"], z == 0
    np.testing.assert_allclose(pressure[bed], p0 * np.exp(1j * K * x[bed]), atol=1e-5 * p0)
    np.testing.assert_allclose(stress[bed][:, [1, 3]], 0, atol=2e-3 * p0)
    np.testing.assert_allclose(displacement[np.isclose(z, -25.4)], 0, atol=1e-12)

    wall = np.abs(np.hypot(x, z + 0.85) - 0.25) < 1e-9
    assert wall.sum() >= 48 and np.sum((x == 0) & (z > -0.1)) >= 5
    normal = np.column_stack([x, z + 0.85, 0 * x])[wall] / 0.25
    assert np.abs(np.sum(seepage[wall] * normal, axis=1)).max() < 0.02 * np.abs(seepage[wall]).max()
    stretch = np.sum((displacement[wall] - displacement[wall][0]) * (normal - normal[0]), axis=1)
    assert np.abs(stretch).max() < 1e-5 * np.abs(displacement[wall]).max()
    crown = np.argmin(np.hypot(x, z + 0.6))
    assert abs(pressure[crown]) == pytest.approx(result.results["crown_pressure_max"], rel=1e-6)


def test_the_animation_covers_one_period_of_the_still_file(written):
    frames = read_pvd(written[1] / "paraview" / "fields.pvd")
    np.testing.assert_allclose([time for time, _ in frames], np.arange(24) / 3, atol=1e-7)
    still, (time, path) = read_vtu(written[1] / "paraview" / "fields.vtu")[1], frames[5]
    frame = read_vtu(path)[1]
    for name in ("pore_pressure", "displacement", "effective_stress", "seepage_velocity"):
        amplitude = still[f"{name}_amplitude"]
        expected = amplitude * np.cos(2 * np.pi * time / 8 - np.radians(still[f"{name}_phase"]))
        np.testing.assert_allclose(frame[name], expected, rtol=FRAME_ROUNDING, atol=1e-5 * amplitude.max())


def test_the_tables_agree_with_the_results_and_with_each_other(written):
    result, folder = written
    wall, history = (read_table(folder / "tables" / f"{name}.csv") for name in ("wall_pressure", "uplift_history"))
    assert wall["pressure_max"][wall["angle"] == 270] == pytest.approx(result.results["invert_pressure_max"])
    assert history["uplift"].max() == pytest.approx(result.results["uplift_max"], rel=1e-3)
    angle = np.radians(wall["angle"])
    uplift = -0.25 * np.trapezoid(wall["pressure_at_uplift_max"] * np.sin(angle), angle)
    assert uplift == pytest.approx(result.results["uplift_max"], rel=1e-4)


def test_the_report_stands_alone_and_keeps_a_title_as_text(written):
    page = (written[1] / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;alert(1)&lt;/script&gt; $x^$ 海底" in page
    links = re.findall(r'(?:src|href)="(.{10})', page)
    assert set(links) == {"data:image"} and len(links) == len(list((written[1] / "figures").iterdir())) == 6
    assert f"{written[0].results['uplift_max']:.3g} N/m" in page and "layer.2.porosity" in page


@pytest.mark.parametrize("make", [seabed_case, pipe_case])
def test_a_standing_wave_has_nodes_and_the_same_largest_values(tmp_path, make):
    result = mudline.run(make([INFINITE_SAND], {"height": 4, "period": 8, "standing": True}, model="diffusion"))
    assert result.to_dict()["results"] == mudline.run(make([INFINITE_SAND], model="diffusion")).to_dict()["results"]
    result.write(tmp_path)
    points, fields = read_vtu(tmp_path / "paraview" / "fields.vtu")
    bed = points[:, 1] == 0
    expected = result.results["bed_pressure_max"] * np.abs(np.cos(K * points[bed, 0]))
    np.testing.assert_allclose(fields["pore_pressure_amplitude"][bed], expected, atol=0.1)
    assert "displacement_amplitude" not in fields


def test_a_failed_run_leaves_earlier_results_whole(written, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = snapshot(written[1])
    monkeypatch.setattr(folder_writer, "write_with_view", interrupt)
    with pytest.raises(KeyboardInterrupt):
        mudline.run(seabed_case(model="potential")).write(written[1])
    assert snapshot(written[1]) == before


def test_a_file_that_cannot_be_replaced_undoes_the_others(tmp_path, monkeypatch):
    for name in "bc":
        (tmp_path / name).write_text("old")
    before, replace = snapshot(tmp_path), Path.replace

    def locked(source, target):
        if source == tmp_path / "c":
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(mudline.InputError, match="in use"), staged(tmp_path) as scratch:
        for name in "abc":
            (scratch / name).write_text("new")
    assert snapshot(tmp_path) == before


def test_a_run_keeps_the_users_own_files(tmp_path):
    result = mudline.run(seabed_case(model="potential"))
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(mudline.InputError, match=r"report\.html would be replaced"):
        result.write(tmp_path)
    (tmp_path / "report.html").rename(tmp_path / "mine.html")
    assert result.write(tmp_path) == result.write(tmp_path)
    assert (tmp_path / "mine.html").read_text() == "mine"
