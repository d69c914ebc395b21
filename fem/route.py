"""A pipe laid on a surveyed bed: springs that only push, free ends, constant tension and small slopes."""

from dataclasses import dataclass

import numpy as np

from mudline.analytic.pipe_section import BeamSection
from mudline.fem.beam import Beam
from mudline.fem.beam_contact import Contacts, Supports, solve_beam
from mudline.meshes.grading import subdivided
from mudline.model.arrays import Array
from mudline.model.measurements import Profile


@dataclass(frozen=True)
class LaidPipe:
    """At the surveyed points and between them. Levels are of the bed and of the pipe's underside, positive up."""

    x: Array
    bed: Array
    pipe: Array
    moment: Array
    pushes: Array
    push_places: Array
    cell_count: int

    @property
    def gap(self) -> Array:
        gap: Array = self.pipe - self.bed
        return gap


def first_cell_size(section: BeamSection, soil_stiffness: float) -> float:
    """It follows the pipe and not the survey: very short cells lose digits, as their size to the fourth power."""
    sagging = (section.stiffness * section.diameter / section.weight) ** 0.25
    return float(np.clip(section.decay_length(soil_stiffness) / 1.5, sagging / 25, sagging / 4))


def lay_pipe(
    section: BeamSection, profile: Profile, soil_stiffness: float, tension: float, cell_size: float
) -> LaidPipe:
    """Raises `Unstable` if the pipe buckles."""
    along, datum = profile.distance - profile.distance[0], profile.level.mean()
    beam = Beam(np.linspace(0, along[-1], 1 + max(int(np.ceil(along[-1] / cell_size)), 2)), section.stiffness, tension)
    # The bed kinks at every surveyed point, so the springs are integrated between those as well as between the nodes.
    breaks = np.union1d(beam.nodes, along)
    breaks = breaks[np.diff(breaks, append=np.inf) > 1e-6 * cell_size]
    points = beam.between(breaks, 3)
    depth = datum - np.interp(points.x, along, profile.level)
    contacts = Contacts(
        points, depth, soil_stiffness, section.weight, max(float(np.ptp(depth)), section.weight / soil_stiffness)
    )
    weight = np.full_like(beam.quadrature.x, section.weight)
    state = solve_beam(beam, Supports([], {}), lambda w: (weight, np.zeros(1)), contacts)
    samples = beam.at(subdivided(breaks, 4))
    return LaidPipe(
        samples.x + profile.distance[0],
        np.interp(samples.x, along, profile.level),
        datum - samples.of(state.deflection),
        samples.of(state.moment),
        state.pushes,
        points.x + profile.distance[0],
        len(beam.sizes),
    )


def stretches(laid: LaidPipe) -> tuple[Array, Array, Array]:
    """The start, the end and the largest gap of each stretch where the pipe is off the bed."""
    gap, x = laid.gap, laid.x
    changes = np.flatnonzero(np.diff(gap > 0, prepend=False, append=False))
    before, after = np.maximum(changes - 1, 0), np.minimum(changes, len(x) - 1)
    along = np.divide(gap[before], gap[before] - gap[after], out=np.zeros(len(changes)), where=before != after)
    places = x[before] + along * (x[after] - x[before])
    return places[::2], places[1::2], np.maximum.reduceat(gap, changes[::2]) if len(changes) else np.zeros(0)
