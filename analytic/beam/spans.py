"""Closed forms for a span under a uniform load. w is positive down, and sagging moments are positive."""

from dataclasses import dataclass

import numpy as np
import scipy

from mudline.analytic.beam.section import BeamSection
from mudline.model.beam.span import Span

SIDE_SPAN = (17**0.5 - 3) / 4  # of the span, in the model of Fu et al. (2024)
THREE_SPAN_SHOULDER = (1 / 24 + SIDE_SPAN**3 / 48) / (1 / 2 + SIDE_SPAN / 4)  # the moment there, in qL²
_LIFTED = 2 * np.cos(2 * np.pi / 9) - 1  # of the span, behind a rigid shoulder: the root of a³ + 3a² = 1


@dataclass(frozen=True, kw_only=True)
class SpanShape:
    deflection: float
    moment_max: float
    moment_midspan: float
    contact: str = "none"
    contact_length: float = 0.0
    bed_force: float = 0.0


def hanging_span(section: BeamSection, span: Span, length: float, load: float) -> SpanShape | None:
    """Solve a span with no bed. Return None for shoulders under tension, and for springs that only push."""
    stiffness = section.stiffness
    if _end_flexibility(span) is not None:
        return _between_springs(stiffness, span, length, load)
    if span.tension or (span.on_springs and not span.soil_pulls):
        return None
    settlement, moment_behind_edge = 0.0, 0.0
    if span.ends == "three-span":
        hogging = THREE_SPAN_SHOULDER * load * length**2
    elif span.soil_stiffness is None:
        hogging = load * (_LIFTED * length) ** 2 / 4
    else:
        hogging, settlement, moment_behind_edge = _edge_on_springs(stiffness, span.soil_stiffness, length, load)
    midspan = load * length**2 / 8 - hogging
    return SpanShape(
        deflection=settlement + (5 * load * length**4 / 384 - hogging * length**2 / 8) / stiffness,
        moment_max=max(abs(hogging), abs(midspan), abs(moment_behind_edge)),
        moment_midspan=midspan,
    )


def _edge_on_springs(stiffness: float, springs: float, length: float, load: float) -> tuple[float, float, float]:
    """Return the hogging moment and the settlement at the edge of a semi-infinite beam, and the largest moment behind
    it.
    """
    beta, shear = (springs / (4 * stiffness)) ** 0.25, load * length / 2
    kink_if_hinged = load * length**3 / (24 * stiffness) - 2 * beta**2 * shear / springs
    kink_per_moment = length / (2 * stiffness) + 4 * beta**3 / springs
    hogging = kink_if_hinged / kink_per_moment
    settlement = (load + 2 * beta * (shear + beta * hogging)) / springs
    peak = np.arctan2(length / 2, length / 2 + 2 * beta * hogging / (load or 1))  # β times its distance
    behind = np.exp(-peak) * (hogging * (np.cos(peak) + np.sin(peak)) + shear / beta * np.sin(peak))
    return hogging, settlement, behind


def resting_span(section: BeamSection, span: Span, length: float, load: float, gap: float) -> SpanShape | None:
    """Solve a span that rests on a rigid bed, with no tension, between pins, clamps or springs."""
    flexibility, stiffness = _end_flexibility(span), section.stiffness
    if flexibility is None or span.tension or (span.soil_stiffness and span.ends != "soil"):
        return None

    def hanging_part(run: float) -> tuple[float, float, float]:
        """Return the end's reaction and hogging moment, and the moment where the pipe meets the bed with no slope."""
        fixity = 1 / (1 + flexibility * stiffness / run)
        matrix = [[-fixity * run**2 / 2, run], [run**3 / 3, -(run**2) / 2]]
        reaction, hogging = np.linalg.solve(matrix, [-fixity * load * run**3 / 6, stiffness * gap + load * run**4 / 8])
        return reaction, hogging, reaction * run - hogging - load * run**2 / 2

    scale = (stiffness * gap / load) ** 0.25  # the hanging part is 2.2 times this from a pin, and 2.9 from a clamp
    run = min(length / 2, scipy.optimize.brentq(lambda each: hanging_part(each)[2], 2 * scale, 3 * scale, xtol=1e-13))
    reaction, hogging, on_bed = hanging_part(run)
    lying = run < length / 2
    return SpanShape(
        deflection=gap,
        moment_max=max(hogging, reaction**2 / (2 * load) - hogging),
        moment_midspan=0.0 if lying else on_bed,
        contact="line" if lying else "point",
        contact_length=length - 2 * run,
        bed_force=load * length - 2 * reaction,
    )


def first_frequency(section: BeamSection, span: Span, length: float) -> float | None:
    """Return the first frequency in hertz, between pins, clamps or springs. The mode is cos βx less a cosh αx."""
    flexibility = 0.0 if span.ends == "soil" and not span.on_springs else _end_flexibility(span)
    if flexibility is None:
        return None
    half, stretch = length / 2, span.tension / section.stiffness
    fixity = 1 / (1 + flexibility * section.stiffness / half)

    def end_moment(beta: float) -> float:
        alpha, cos = np.sqrt(max(beta**2 + stretch, 0)), np.cos(beta * half)
        turning = beta * np.sin(beta * half) + alpha * np.tanh(alpha * half) * cos
        return float((1 - fixity) * half * (alpha**2 + beta**2) * cos + fixity * turning)

    under_pinned, over_clamped = 0.49 * np.pi / half, 1.000001 * np.pi / half
    beta = scipy.optimize.brentq(end_moment, under_pinned, over_clamped, xtol=1e-15)
    square = max(beta**2 * (beta**2 + stretch), 0) * section.stiffness / section.vibrating_mass(span.gap)
    return float(np.sqrt(square) / (2 * np.pi))


def moment_correction_lengths(section: BeamSection, load: float, allowable_stress: float) -> tuple[float, float]:
    """Return the lengths at which the three-span model reaches the stress at the shoulder, and at midspan.

    The second is eq. 25 of Fu et al. (2024).
    """
    moment = allowable_stress / section.stress_per_moment
    return (moment / (THREE_SPAN_SHOULDER * load)) ** 0.5, (moment / ((1 / 8 - THREE_SPAN_SHOULDER) * load)) ** 0.5


def _end_flexibility(span: Span) -> float | None:
    """Return the end's rotation for each unit of moment, or None if the pipe goes on beyond it."""
    if span.ends == "clamped" or (span.ends == "soil" and span.soil_pulls and not span.on_springs):
        return 0.0
    if span.ends in ("pinned", "spring"):
        return 1 / span.rotational_stiffness if span.ends == "spring" and span.rotational_stiffness else np.inf
    return None


def _between_springs(stiffness: float, span: Span, length: float, load: float) -> SpanShape:
    half, tension = length / 2, span.tension
    mu = np.sqrt(complex(tension / stiffness))
    flexibility = _end_flexibility(span) or 0.0
    if abs(mu) * half < 5e-3:  # the general form cancels here, and differs from this one by under 1e-5
        hogging = load * half**3 / (3 * (half + flexibility * stiffness))
        midspan = load * half**2 / 2 - hogging
        deflection = (5 * load * half**4 / 24 - hogging * half**2 / 2) / stiffness
    else:
        tangent, secant = (np.tanh(mu * half) / mu).real, (2 * np.exp(-mu * half) / (1 + np.exp(-2 * mu * half))).real
        hogging = load * (half - tangent) / tension / (tangent / stiffness + flexibility)
        midspan = load * stiffness / tension * (1 - secant) - hogging * secant
        deflection = (load * half**2 / 2 - hogging - midspan) / tension
    return SpanShape(deflection=deflection, moment_max=max(abs(hogging), abs(midspan)), moment_midspan=midspan)
