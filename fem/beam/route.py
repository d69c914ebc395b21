"""The beam of a route: a pipe on a surveyed bed of springs that only push, which goes on past both its ends."""

import math

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.banded import Supports
from mudline.fem.beam.beam import Beam
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.hermite import BeamCells, slope_at, value_at
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.beam.span import OnSeabed
from mudline.model.measurements import Profile

SAMPLES_IN_A_PIECE = 4  # a piece runs from one node or surveyed point to the next
_SPRINGS_IN_A_PIECE = 3
_SHORTEST_PIECE = 1e-6  # of a cell
_CELLS_IN_A_DECAY_LENGTH = 1.5
_FEWEST_CELLS, _MOST_CELLS = 4, 25  # in a sagging length
_TREND_LENGTH = 10  # sagging lengths, over which the slope of the bed at each end is taken
_LONGEST_STEP = 0.5  # diameters
_RUNAWAY_SLOPE = 0.3


def route_beam(section: BeamSection, soil: OnSeabed, profile: Profile, cell_size: float) -> Beam:
    """Mesh a route in equal cells. Places count from its first point, and deflections from the bed's mean level."""
    assert soil.soil_stiffness
    origin, datum = profile.distance[0], profile.level.mean()
    surveyed = profile.distance - origin
    cell_count = max(math.ceil(surveyed[-1] / cell_size), 2)
    cells = BeamCells(np.linspace(0, surveyed[-1], cell_count + 1), section.stiffness)

    def depth(x: Array) -> Array:
        return np.asarray(datum - np.interp(x, surveyed, profile.level))

    # The bed kinks at every surveyed point, so the springs are integrated between those as well as the nodes.
    breaks = np.union1d(cells.nodes, surveyed)
    breaks = breaks[np.diff(breaks, append=np.inf) > _SHORTEST_PIECE * cell_size]
    springs = cells.between(breaks, _SPRINGS_IN_A_PIECE)
    contacts = Contacts(
        points=springs,
        depth=depth(springs.x),
        stiffness=soil.soil_stiffness,
        load_scale=section.weight,
        depth_scale=max(float(np.ptp(profile.level)), section.weight / soil.soil_stiffness),
    )
    first_rise, last_rise = _trend_at_ends(surveyed, profile.level, _TREND_LENGTH * section.sagging_length)
    return Beam(
        section=section,
        soil=soil,
        cells=cells,
        samples=cells.at(subdivided(breaks, SAMPLES_IN_A_PIECE)),
        depth=depth,
        contacts=contacts,
        supports=Supports(pulls={value_at(0): (0, first_rise), value_at(cell_count): (0, -last_rise)}),
        sideways_supports=Supports(constrained=[slope_at(0), slope_at(cell_count)]),
        origin=origin,
        datum=datum,
        longest_step=_LONGEST_STEP * section.diameter,
        runaway_slope=_RUNAWAY_SLOPE,
    )


def first_cell_size(section: BeamSection, soil_stiffness: float) -> float:
    """Size the cells for the pipe and not the survey: very short cells lose digits, as their size to the fourth."""
    sagging = section.sagging_length
    for_the_soil = section.decay_length(soil_stiffness) / _CELLS_IN_A_DECAY_LENGTH
    return float(np.clip(for_the_soil, sagging / _MOST_CELLS, sagging / _FEWEST_CELLS))


def _trend_at_ends(x: Array, level: Array, reach: float) -> Array:
    """Return the slope along which the pipe goes on past each end of the profile.

    It is the gentler of the bed's slope near that end and over the whole, so that neither a last dune nor a far step
    passes for a trend.
    """
    reach = min(reach, x[-1])
    first, inside_first, inside_last, last = np.interp([0, reach, x[-1] - reach, x[-1]], x, level)
    near_ends, overall = np.array([inside_first - first, last - inside_last]) / reach, (last - first) / x[-1]
    return np.asarray(np.clip(near_ends, min(overall, 0), max(overall, 0)))
