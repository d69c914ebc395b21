"""The ParaView scenes of a bent pipe and its bed."""

import numpy as np

from mudline.analytic.pipe_section import BeamSection
from mudline.meshes.tube import AROUND, ribbon, tube
from mudline.model.arrays import Array
from mudline.model.exhibits import Scene


def pipe_scenes(
    section: BeamSection,
    x: Array,
    underside: Array,
    moment: Array,
    bed: tuple[Array, Array],
    sideways: Array | None = None,
) -> list[Scene]:
    """x runs along the pipe, y with the flow and z up. `sideways` is that plane's deflection and moment."""
    y, lateral = np.zeros((2, len(x))) if sideways is None else sideways
    fibre = section.stress_per_moment * (np.outer(lateral, np.sin(AROUND)) - np.outer(moment, np.cos(AROUND)))
    along = {"stress": section.stress_per_moment * np.hypot(moment, lateral), "moment": moment}
    fields = {name: np.repeat(values, len(AROUND)) for name, values in along.items()} | {"fibre_stress": fibre.ravel()}
    return [
        Scene("pipe", tube(x, y, underside + section.diameter / 2, section.diameter / 2), {}, fields),
        Scene("bed", ribbon(*bed, 4 * section.diameter), {}, {"level": np.repeat(bed[1], 2)}),
    ]
