import tracemalloc
from functools import partial

import numpy as np
import pytest
from cases import assert_agree, pipe_case, trench_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import mudline
from mudline import ConvergenceError
from mudline.fem.bed.column import Column
from mudline.fem.core import batches
from mudline.fem.core.linear_solver import LinearSolver, Loading, substructures
from mudline.fem.core.linear_solver.joins import joins
from mudline.fem.section import solver as section_solver
from mudline.model.measurements import Measurements
from mudline.studies.bed.setting import wave_on_bed
from mudline.studies.pipe.section import place_pipe


def grid(rows, columns):
    """Cells of 4 by 4 nodes: their numbers, and which of a cell's are on its edge."""
    nodes = np.arange((3 * rows + 1) * (3 * columns + 1)).reshape(3 * rows + 1, -1)
    dofs = [nodes[3 * i : 3 * i + 4, 3 * j : 3 * j + 4].ravel() for i in range(rows) for j in range(columns)]
    return np.array(dofs), np.pad(np.zeros((2, 2), bool), 1, constant_values=True).ravel()


def solve(dofs, on_edge, matrices, loadings):
    edges_first = np.argsort(~on_edge, kind="stable")
    solver = LinearSolver(dofs, dofs.max() + 1, ~on_edge)
    return solver.solve(matrices[:, edges_first][:, :, edges_first], loadings, used=edges_first)


def random_symmetric(rng, *shape):
    matrices = rng.normal(size=shape) + 1j * rng.normal(size=shape)
    return matrices + np.swapaxes(matrices, -1, -2)


@settings(max_examples=25)
@given(st.integers(1, 9), st.integers(1, 9), st.booleans(), st.integers(0, 1000))
def test_any_loadings_agree_with_a_dense_solve(rows, columns, two_bodies, seed):
    rng, (dofs, on_edge) = np.random.default_rng(seed), grid(rows, columns)
    dofs = np.vstack([dofs, dofs + dofs.max() + 1]) if two_bodies else dofs
    size, matrices = dofs.max() + 1, random_symmetric(rng, len(dofs), 16, 16)
    dense = np.zeros((size, size), complex)
    np.add.at(dense, (dofs[:, :, None], dofs[:, None, :]), matrices)
    edges = np.isin(np.arange(size), dofs[:, on_edge])
    always, loadings = np.isin(np.arange(size), dofs[0, :4]), []
    for motions in (0, 2):
        constrained = always | (edges & (rng.random(size) < 0.1))
        shapes, loads, values = (rng.normal(size=(size, count)) for count in (motions, 3, 3))
        loadings.append(
            Loading(
                constrained=constrained,
                motions=shapes * constrained[:, None],
                loads=loads,
                values=values * constrained[:, None],
            )
        )

    for each, solution in zip(loadings, solve(dofs, on_edge, matrices, loadings), strict=True):
        freedoms = sparse.hstack([sparse.eye(size, format="csc")[:, ~each.constrained], each.motions])
        amounts = np.linalg.solve(freedoms.T @ dense @ freedoms, freedoms.T @ (each.loads - dense @ each.values))
        np.testing.assert_allclose(solution, each.values + freedoms @ amounts, atol=1e-7 * np.abs(amounts).max())


def unheld(load):
    return [
        Loading(constrained=np.zeros(len(load), bool), motions=np.zeros((len(load), 0)), loads=load, values=0 * load)
    ]


def test_rows_are_exchanged_where_the_diagonal_is_almost_zero():
    rng, (dofs, on_edge) = np.random.default_rng(2), grid(1, 1)
    matrix = random_symmetric(rng, 16, 16) * (on_edge[:, None] == on_edge)
    matrix[on_edge, on_edge] = 1e-18
    load = rng.normal(size=(16, 1))
    np.testing.assert_allclose(matrix @ solve(dofs, on_edge, matrix[None], unheld(load))[0], load, atol=1e-9)


def test_a_singular_system_is_a_message():
    with pytest.raises(ConvergenceError, match="singular"):
        solve(*grid(1, 1), np.ones((1, 16, 16), complex), unheld(np.ones((16, 1))))


def test_blocks_are_joined_evenly_so_that_the_work_grows_slowly():
    def work(side):
        dofs, on_edge = grid(side, side)
        blocks, total = [{cell} for cell in range(len(dofs))], 0
        for one, other in joins(dofs[:, on_edge], left_to_last=np.zeros(dofs.max() + 1, bool)):
            blocks.append(blocks[one] | blocks[other])
            total += len(blocks[-1])
        assert len(blocks[-1]) == len(dofs)
        return total

    assert work(40) < 30 * work(10)  # one cell at a time would take 250 times as much


def test_a_solve_for_the_corners_alone_never_holds_their_dense_matrix():
    dofs, on_edge = grid(60, 60)
    corners = np.array([0, 3, 12, 15])
    matrices = np.broadcast_to(np.eye(4, dtype=complex), (len(dofs), 4, 4))
    solver = LinearSolver(dofs, dofs.max() + 1, ~on_edge)
    tracemalloc.start()
    solver.solve(matrices, unheld(np.ones((dofs.max() + 1, 1))), used=corners)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    dense = matrices.itemsize * len(np.unique(dofs[:, corners])) ** 2
    assert peak < dense / 4


def test_a_solve_in_batches_and_through_a_scratch_file_is_the_same(monkeypatch):
    usual = mudline.run(pipe_case())
    monkeypatch.setattr(batches, "_CELLS_AT_A_TIME", 7)
    monkeypatch.setattr(section_solver, "_MOST_ENTRIES_KEPT", 0)
    monkeypatch.setattr(substructures, "_MOST_BYTES_KEPT", 1000)
    frugal = mudline.run(pipe_case())
    assert frugal.results == pytest.approx(usual.results, rel=1e-9)
    assert frugal.error_estimate == pytest.approx(usual.error_estimate, rel=1e-5)


@pytest.mark.parametrize("model", ["biot", "diffusion"])
def test_a_frequency_that_shares_work_with_others_is_the_same_as_alone(model, monkeypatch):
    setting = wave_on_bed(pipe_case().with_values({"solver.model": model}), Measurements())
    alone, after_another = (place_pipe(setting, Measurements())[1] for _ in range(2))
    after_another.solve(0.05, 0.5)
    shared = after_another.solve(0.1, 0.9, with_errors=True)
    monkeypatch.setattr(section_solver, "_MOST_ENTRIES_KEPT", 0)
    expected = alone.solve(0.1, 0.9, with_errors=True)
    np.testing.assert_allclose(shared.values, expected.values, rtol=1e-9)
    np.testing.assert_allclose(shared.errors, expected.errors, rtol=1e-4, atol=1e-12)
    for part, solved in expected.parts.items():
        for found, wanted in zip(shared.parts[part].coefficients, solved.coefficients, strict=True):
            np.testing.assert_allclose(found, wanted, atol=1e-8 * np.abs(wanted).max())


def test_no_room_for_the_scratch_file_is_a_message(monkeypatch, tmp_path):
    monkeypatch.setattr(substructures, "_MOST_BYTES_KEPT", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with pytest.raises(ConvergenceError, match="set TMPDIR"):
        mudline.run(pipe_case())


@pytest.mark.parametrize("case", [pipe_case(), trench_case()], ids=["pipe", "trench"])
def test_a_solver_takes_any_kind_of_level_field(case, monkeypatch):
    on_exact_field = mudline.run(case)
    monkeypatch.setattr(section_solver, "level_field", partial(Column, order=12))
    on_column = mudline.run(case)
    assert on_column.results["uplift_max"] != on_exact_field.results["uplift_max"]
    assert_agree(on_column, on_exact_field)
