"""Whether a case's section scatters the waves, and what is then said of them."""

import numpy as np

from mudline.analytic.waves.sea import PeriodicSea, Sea
from mudline.meshes.drawn.outline import outline
from mudline.meshes.drawn.section import drawn_mesh
from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome.outcome import Assumption, Caution, Danger, Fact, Notes
from mudline.model.pipe.pipe import BuriedPipe
from mudline.model.waves.water import Water

_DRAG_MATTERS = 5  # the Keulegan-Carpenter number


def disturbs_water(case: Case, measurements: Measurements) -> bool:
    if case.analysis == "seabed":
        return False
    if case.mesh and measurements.mesh:
        return not outline(drawn_mesh(measurements.mesh, case.mesh)[0], measurements.mesh.name).is_level
    placed = case.pipe and case.pipe.cover is not None
    return bool(case.trench and case.trench.surface < 0) or bool(
        placed and BuriedPipe.from_table(case.pipe).stands_above(0)
    )


def scattering_notes(sea: Sea, water: Water, pipe: BuriedPipe, exposed: bool) -> Notes:
    notes: Notes = [
        Assumption(
            "The water flows over the real outline as a linear potential flow, and its pressure loads the soil. The "
            "soil does not affect the water. The pipe's forces are those of the water all round it."
        )
    ]
    if not sea.has_longest_wave or (isinstance(sea, PeriodicSea) and len(sea.pressure) > 1):
        linear = "Each harmonic of this wave is scattered linearly, as a free wave of its own length."
        notes.append(
            Caution(f"{linear} For a steep wave that is an approximation.")
            if sea.doubt or sea.has_longest_wave
            else Assumption(linear)
        )
    if not exposed:
        return notes
    _, frequency = sea.typical_harmonic
    speed = float(sea.largest(sea.wavenumber / (water.density * sea.frequency)))
    number = speed * (2 * np.pi / frequency) / (2 * pipe.radius)
    notes.append(Fact("keulegan_carpenter_number", "", number))
    if number > _DRAG_MATTERS:
        notes.append(
            Danger(
                f"The pipe is exposed at a Keulegan-Carpenter number of {number:.3g}. Over about {_DRAG_MATTERS} the "
                "flow separates, and drag, lift and scour matter. None of them is in these results."
            )
        )
    return notes
