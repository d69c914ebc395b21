import numpy as np
import pytest
from cases import OMEGA, SAND, SILT, seabed_case
from scipy.sparse import csr_matrix
from skfem import CellBasis, ElementVector

from mudline.fem import forms
from mudline.fem.core.equations import cell_matrices, plane_strain
from mudline.fem.core.space import Space
from mudline.fem.core.unknowns import Unknowns
from mudline.meshes.grading import Resolution
from mudline.meshes.pipe.section import pipe_section
from mudline.model.bed.layers import Bed
from mudline.model.pipe.pipe import BuriedPipe


@pytest.mark.parametrize("model", ["biot", "diffusion", "potential"])
def test_batched_matrices_equal_the_readable_forms(model):
    bed = Bed.from_case(
        seabed_case([SILT | {"thickness": 0.8}, SAND | {"thickness": 1, "horizontal_conductivity": 7e-4}], model=model)
    )
    mesh = pipe_section(BuriedPipe(0.25, 0.6), bed.levels, None, Resolution([9, 9], 3, 0.1, 3))
    space = Space(mesh, 3)
    scalar = space.basis
    element = ElementVector(space.element) * space.element if bed.deforms else space.element
    basis = CellBasis(scalar.mesh, element, scalar.mapping, quadrature=(scalar.X, scalar.W), disable_doflocs=True)
    names = ["shear_modulus", "lame_modulus", "fluid_storage", "storage", "mobility", "horizontal_mobility"]
    z = scalar.global_coordinates()[1]
    soil = {name: bed.coefficient(name, mesh.region[:, None], z) * np.ones_like(z) for name in names}
    readable = forms.biot if bed.deforms else forms.diffusion
    expected = csr_matrix(readable.assemble(basis, frequency=OMEGA, **soil))
    if bed.deforms:
        u, p = basis.split_indices()
        order = np.concatenate([u[::2], u[1::2], p])
        expected = expected[order][:, order]

    unknowns = Unknowns(space.dofs, space.element, [3] * (3 if bed.deforms else 1))
    matrices = cell_matrices(plane_strain(space), bed, mesh.region)
    scale = np.abs(expected.diagonal())[:, None] ** -0.5
    probes = scale * np.random.default_rng(1).normal(size=(unknowns.size, 3))
    for by_cell in (matrices.at(OMEGA) @ probes[unknowns.dofs], matrices.times(OMEGA, probes[unknowns.dofs])):
        np.testing.assert_allclose(scale * unknowns.summed(by_cell), scale * (expected @ probes), atol=1e-10)
