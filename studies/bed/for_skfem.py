"""A section and its fields for those who go on in scikit-fem."""

from typing import Any

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea
from mudline.meshes.patch_mesh import PatchMesh
from mudline.meshes.unit_square import MIDDLE
from mudline.meshes.views.for_skfem import skfem_mesh
from mudline.model.arrays import Array
from mudline.model.bed.layers import Bed
from mudline.model.bed.state import SoilState
from mudline.model.errors import InputError, TooFine
from mudline.studies.bed.wave_on_bed import WaveOnBed

_CELLS_IN_A_WAVE = 24
_PIECES = 3  # of each of our cells, for elements of second order
_MOST_CELLS = 200_000


def fine_skfem_mesh(setting: WaveOnBed, mesh: PatchMesh) -> Any:
    """Fine enough for the total field at second order, and halved as often as the case asks."""
    return skfem_mesh(
        divided(mesh, setting.sea.typical_length, setting.case.solver.refinements or 0), setting.ground.names
    )


def divided(mesh: PatchMesh, wavelength: float, halvings: int) -> PatchMesh:
    _, jacobian = mesh.map(MIDDLE)
    pieces = np.full(mesh.strip_count, float(_PIECES))
    np.maximum.at(
        pieces, mesh.strips, np.minimum(_CELLS_IN_A_WAVE * np.hypot(*jacobian[..., 0]) / wavelength, _CELLS_IN_A_WAVE)
    )
    pieces = np.ceil(pieces) * 2**halvings
    if np.prod(pieces[mesh.strips], axis=0).sum() > _MOST_CELLS:
        raise TooFine(f"solver.refinements = {halvings} gives a section of over {_MOST_CELLS:,} cells. Lower it.")
    return mesh.subdivided(pieces)


def harmonic_index(setting: WaveOnBed, term: int | None) -> int:
    sea = setting.sea
    if not isinstance(sea, PeriodicSea):
        raise InputError("to_skfem needs a regular wave, since no other has one complex amplitude. Use sample instead.")
    if term is not None and term not in range(1, len(sea.pressure) + 1):
        raise InputError(f"term = {term}: this wave has the harmonics 1 to {len(sea.pressure)}. Give one of them.")
    return (term or 1) - 1


def complex_fields(bed: Bed, state: SoilState) -> dict[str, Array]:
    horizontal, vertical = state.displacement
    moving = {"horizontal_displacement": horizontal, "vertical_displacement": vertical} if bed.deforms else {}
    return {"pore_pressure": state.pressure, **moving}
