"""A pipe laid on a surveyed bed: springs that only push, constant tension and small slopes."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mudline.analytic.beam.section import BeamSection
from mudline.fem.beam.banded import Supports
from mudline.fem.beam.contact import Contacts
from mudline.fem.beam.equilibrium import Equilibrium, fixed_load, solve_beam
from mudline.fem.beam.hermite import Beam, value_at
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.measurements import Profile

SAMPLES_IN_A_PIECE = 4  # a piece runs from one node or surveyed point to the next
_SPRINGS_IN_A_PIECE = 3
_SHORTEST_PIECE = 1e-6  # of a cell
_CELLS_IN_A_DECAY_LENGTH = 1.5
_FEWEST_CELLS, _MOST_CELLS = 4, 25  # in a sagging length
_TREND_LENGTH = 10  # sagging lengths, over which the slope of the bed at each end is taken
_HALVINGS = 14  # of the step between two samples, to place an edge of contact


class RouteMesh:
    """The mesh of a route. Places count from its first point, and deflections down from the bed's mean level."""

    def __init__(self, section: BeamSection, profile: Profile, soil_stiffness: float, cell_size: float) -> None:
        self.section, self.origin, self.datum = section, profile.distance[0], profile.level.mean()
        surveyed = profile.distance - self.origin
        cell_count = max(math.ceil(surveyed[-1] / cell_size), 2)
        self.beam = Beam(np.linspace(0, surveyed[-1], cell_count + 1), section.stiffness)

        # The bed kinks at every surveyed point, so the springs are integrated between those as well as the nodes.
        breaks = np.union1d(self.beam.nodes, surveyed)
        breaks = breaks[np.diff(breaks, append=np.inf) > _SHORTEST_PIECE * cell_size]
        springs = self.beam.between(breaks, _SPRINGS_IN_A_PIECE)
        depth = self.datum - np.interp(springs.x, surveyed, profile.level)
        self.contacts = Contacts(
            points=springs,
            depth=depth,
            stiffness=soil_stiffness,
            load_scale=section.weight,
            depth_scale=max(float(np.ptp(depth)), section.weight / soil_stiffness),
        )
        self.samples = self.beam.at(subdivided(breaks, SAMPLES_IN_A_PIECE))
        self.bed = np.interp(self.samples.x, surveyed, profile.level)
        self.end_slopes = -_trend_at_ends(surveyed, profile.level, _TREND_LENGTH * section.sagging_length)  # downward

    def pipe(self, state: Equilibrium, cell_forces: Array) -> "LaidPipe":
        return LaidPipe(
            mesh=self,
            deflection=state.deflection,
            cell_forces=cell_forces,
            x=self.origin + self.samples.x,
            bed=self.bed,
            pipe=self.datum - self.samples.of(state.deflection),
            moment=self.samples.of(state.moment),
            pushes=state.pushes,
        )


@dataclass(frozen=True, kw_only=True)
class LaidPipe:
    """A pipe at rest, sampled at the surveyed points and between them.

    Levels are of the bed and the pipe's underside.
    """

    mesh: RouteMesh
    deflection: Array  # a field
    cell_forces: Array  # effective
    pushes: Array  # at the mesh's contacts
    x: Array
    bed: Array
    pipe: Array
    moment: Array

    @property
    def force(self) -> Array:
        force: Array = self.cell_forces[self.mesh.samples.cell]
        return force

    @cached_property
    def gap(self) -> Array:
        gap: Array = self.pipe - self.bed
        return gap

    def gap_at(self, x: Array) -> Array:
        """Return the gap under the pipe at any places, which must be in order."""
        mesh = self.mesh
        pipe = mesh.datum - mesh.beam.at(x - mesh.origin).of(self.deflection)
        gap: Array = pipe - np.interp(x, self.x, self.bed)
        return gap


class Stretches(NamedTuple):
    """Where the pipe is off the bed."""

    start: Array
    end: Array
    gap: Array  # the largest in each


def first_cell_size(section: BeamSection, soil_stiffness: float) -> float:
    """Size the cells for the pipe and not the survey: very short cells lose digits, as their size to the fourth."""
    sagging = section.sagging_length
    for_the_soil = section.decay_length(soil_stiffness) / _CELLS_IN_A_DECAY_LENGTH
    return float(np.clip(for_the_soil, sagging / _MOST_CELLS, sagging / _FEWEST_CELLS))


def lay_pipe(mesh: RouteMesh, weight: float, tension: float) -> LaidPipe:
    """Lay the pipe on the bed, or raise `Unstable` if it buckles."""
    beam = mesh.beam
    at_start, at_end = tension * mesh.end_slopes
    pulled_on = Supports(forces={value_at(0): -at_start, value_at(beam.cell_count): at_end})
    state = solve_beam(beam, tension, pulled_on, fixed_load(np.full_like(beam.quadrature.x, weight)), mesh.contacts)
    return mesh.pipe(state, np.full(beam.cell_count, tension))


def stretches(laid: LaidPipe) -> Stretches:
    changes = np.flatnonzero(np.diff(laid.gap > 0, prepend=False, append=False))  # the first sample off the bed, or on
    edges = _edges_of_contact(laid, before=np.maximum(changes - 1, 0), after=np.minimum(changes, len(laid.x) - 1))
    largest = np.maximum.reduceat(laid.gap, changes[::2]) if len(changes) else np.zeros(0)
    return Stretches(start=edges[::2], end=edges[1::2], gap=largest)


def _edges_of_contact(laid: LaidPipe, before: Array, after: Array) -> Array:
    """Find where the pipe meets the bed between these samples, by bisection.

    The pipe meets the bed at a graze, so a straight line would miss by centimetres, which the frequencies feel.
    """
    first, last, starts_off_bed = laid.x[before], laid.x[after], laid.gap[before] > 0
    for _ in range(_HALVINGS):
        middle = (first + last) / 2
        is_short_of_edge = (laid.gap_at(middle) > 0) == starts_off_bed
        first, last = np.where(is_short_of_edge, middle, first), np.where(is_short_of_edge, last, middle)
    edges: Array = (first + last) / 2
    return edges


def _trend_at_ends(x: Array, level: Array, reach: float) -> Array:
    """Return the slope along which the pipe goes on past each end of the profile.

    It is the gentler of the bed's slope near that end and over the whole, so that neither a last dune nor a far step
    passes for a trend.
    """
    reach = min(reach, x[-1])
    first, inside_first, inside_last, last = np.interp([0, reach, x[-1] - reach, x[-1]], x, level)
    near_ends, overall = np.array([inside_first - first, last - inside_last]) / reach, (last - first) / x[-1]
    return np.asarray(np.clip(near_ends, min(overall, 0), max(overall, 0)))
