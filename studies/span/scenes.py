"""The ParaView scenes of a bent pipe and its bed. x runs along the pipe, y with the flow and z up."""

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.meshes.views.tube import AROUND, ribbon, tube
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Scene


def pipe_scene(
    section: BeamSection, x: Array, *, underside: Array, moment: Array, sway: Array, lateral_moment: Array
) -> Scene:
    radius = section.diameter / 2
    moment_at_fibre = np.outer(lateral_moment, np.sin(AROUND)) - np.outer(moment, np.cos(AROUND))
    fields = {
        "stress": np.repeat(section.stress_per_moment * np.hypot(moment, lateral_moment), len(AROUND)),
        "moment": np.repeat(moment, len(AROUND)),
        "fibre_stress": section.stress_per_moment * moment_at_fibre.ravel(),
    }
    return Scene(name="pipe", grid=tube(x, sway, underside + radius, radius), cell_fields={}, still=fields)


def modes_scene(diameter: float, x: Array, underside: Array, modes: dict[str, tuple[Array, Array]]) -> Scene:
    """Each mode is its shape and its stress. One named "inline..." moves with the flow, and any other down."""
    fields = {}
    for name, (shape, stress) in modes.items():
        direction = [0, 1, 0] if name.startswith("inline") else [0, 0, -1]
        fields[name] = np.outer(np.repeat(shape, len(AROUND)), direction)
        fields[f"{name}_stress"] = np.repeat(stress, len(AROUND))
    grid = tube(x, np.zeros_like(x), underside + diameter / 2, diameter / 2)
    return Scene(name="modes", grid=grid, cell_fields={}, still=fields)


def bed_scene(section: BeamSection, x: Array, level: Array) -> Scene:
    grid = ribbon(x, level, half_width=4 * section.diameter)
    return Scene(name="bed", grid=grid, cell_fields={}, still={"level": np.repeat(level, 2)})
