"""Each faulty formula of the papers, failing its own equation or limit."""

from collections.abc import Callable

import numpy as np
from scipy.special import h1vp, hankel1, j0, jn_zeros, jv, jvp

from mudline.analytic import two_layer_frequencies
from mudline.analytic.beam.spans import THREE_SPAN_SHOULDER
from mudline.analytic.waves.solitary import solitary_shape
from mudline.validation.comparison import Comparison, Row, solve
from mudline.validation.maccamy_fuchs import CASE as SOLID_PIER

HEIGHT, DEPTH = 2.0, 5.0
BETA, SPEED = solitary_shape(HEIGHT, DEPTH)


def compare() -> Comparison:
    notes = (
        "Each printed formula is put into the equation or the limit that it must satisfy, with inputs of our choice. "
        '"Ours" is what it gives. Where a correction is a formula, the next row puts that through the same test.'
    )
    return Comparison("Errata", notes, [*_fu2015(), *_huang2013(), *_fu2024()])


def _fault(
    where: str, test: str, printed: float, wanted: float, fault: str, corrected: float | None = None
) -> list[Row]:
    rows = [Row(f"{where}: {test}", printed, wanted, "Its own condition", 1e-3, reason=fault)]
    return rows + (
        [] if corrected is None else [Row("The same, corrected", corrected, wanted, "Its own condition", 1e-3)]
    )


def _fu2015() -> list[Row]:
    storage = 2.0  # Cs [s/m²]
    printed = 3 * HEIGHT / DEPTH**3 - storage / 1e4 * np.sqrt(3 * 9.81 * (DEPTH + HEIGHT) / (DEPTH**3 * HEIGHT))
    rates = np.array([printed, 2 * BETA * SPEED * storage - 3 * HEIGHT / DEPTH**3])
    balance = (rates + 4 * BETA**2) / (storage * 2 * BETA * SPEED)
    ahead, behind = np.exp(-2 * np.array([5, -2])) * np.cosh([5, -2]) ** 2
    return [
        *_fault(
            "Fu 2015, eq. 7", "over eq. 6, far ahead of the crest", ahead, 1, "A factor of 4 is missing.", 4 * ahead
        ),
        *_fault("Fu 2015, eq. 7", "over eq. 6, behind the crest", behind, 1, "It grows without limit."),
        *_fault(
            "Fu 2015, eq. 10",
            "the two sides of eq. 9, as a ratio",
            balance[0],
            1,
            "C² must be 2βc Cs − 3H/d³.",
            balance[1],
        ),
        *_fault(
            "Fu 2015, eq. 12",
            "its first term on the bed, 45° from the crown",
            j0(jn_zeros(0, 1)[0] * np.sqrt(2)),
            0,
            "It vanishes at one point of the bed only.",
        ),
        *_fault(
            "Fu 2015, eq. 10",
            "p / γw d at great depth",
            (HEIGHT * np.exp(-100 * np.sqrt(printed)) + DEPTH) / DEPTH,
            0,
            "It includes the hydrostatic pressure.",
        ),
    ]


def _huang2013() -> list[Row]:
    k, upper, lower, bed = 0.1, 4.0, 6.0, 20.0
    slope = float(two_layer_frequencies(k, upper, lower, 0.9)[0]) ** 2 / (9.81 * k)
    from_below = slope * np.cosh(k * upper) - np.sinh(k * upper)
    jumps = [
        (np.sinh(k * (lower - top)) + slope * np.cosh(k * (lower - top))) / from_below for top in (bed, upper + lower)
    ]
    through_wall = [abs(1 - h1vp(1, 1.0) / denominator) for denominator in (hankel1(1, 1.0), h1vp(1, 1.0))]
    outside = 2j * (jv(1, 1.0) - jvp(1, 1.0) / h1vp(1, 1.0) * hankel1(1, 1.0))
    push = (-np.pi * -outside * h1vp(1, 1.0) / 4).real  # eq. 14's last factor is −outside when the wall is closed
    soil = {
        "thickness": bed,
        "hydraulic_conductivity": 1e-3,
        "shear_modulus": 1e7,
        "poisson_ratio": 0.3,
        "porosity": 0.4,
    }
    plain, stored = (
        solve(SOLID_PIER).analytic,
        solve(SOLID_PIER, {"layer": [soil], "solver.model": "diffusion"}).analytic,
    )
    long = solve(SOLID_PIER, {"wave.length": 5000}).analytic
    turn = np.cos(np.radians(long["seepage_moment_phase"] - long["horizontal_moment_phase"]))
    return [
        *_fault(
            "Huang 2013, eq. 9",
            "the flow above the interface over that below",
            jumps[0],
            1,
            "The water's depth d should stand for h.",
            jumps[1],
        ),
        *_fault(
            "Huang 2013, eq. 10",
            "the flow through a closed wall",
            through_wall[0],
            0,
            "The denominator needs H'n(ka).",
            through_wall[1],
        ),
        *_fault("Huang 2013, eqs. 14, 15", "over MacCamy and Fuchs's force", push, 1, "The sign is wrong.", -push),
        *_fault(
            "Huang 2013, eq. 30",
            "over the uplift in soil that stores water",
            plain["seepage_uplift_max"] / stored["seepage_uplift_max"],
            1,
            "It holds only for Cs = 0.",
        ),
        *_fault(
            "Huang 2013, eq. 31",
            "its sense against the wave's moment, in a long wave",
            -turn,
            1,
            "It turns the other way.",
            turn,
        ),
    ]


def _fu2024() -> list[Row]:
    def phase(beta: Callable[[float, float], float]) -> float:
        """Return the phase one depth from the crest, in centimetres over the same in metres."""
        return beta(100 * HEIGHT, 100 * DEPTH) * 100 / beta(HEIGHT, DEPTH)

    printed, corrected = phase(lambda h, d: np.sqrt(3 * h) / (2 * d**2)), phase(lambda h, d: solitary_shape(h, d)[0])
    outer, inner = 0.33, 0.3173
    radii = np.linspace(inner, outer, 101)
    modulus, fourth = float(np.trapezoid(np.pi * radii**3, radii)) / outer, outer**4 - inner**4
    crest = 3 * HEIGHT / 2
    drag = (9 * 9.81 * HEIGHT**2 / (4 * DEPTH)) / (0.5 * (crest * np.sqrt(9.81 / DEPTH)) ** 2)
    return [
        *_fault(
            "Fu 2024, eq. 4", "the crest over the wave's height", crest / HEIGHT, 1, "The factor 3/2 does not belong."
        ),
        *_fault(
            "Fu 2024, eq. 4",
            "its phase in centimetres over that in metres",
            printed,
            1,
            "Its β is not an inverse length.",
            corrected,
        ),
        *_fault(
            "Fu 2024, eqs. 10, 11",
            "the drag over that of eq. 8",
            drag,
            1,
            "R is taken as a radius here, and a diameter there.",
        ),
        *_fault(
            "Fu 2024, eq. 22",
            "over the section modulus by quadrature",
            4 * np.pi * outer**3 * fourth / modulus,
            1,
            "It is π(R2⁴ − R1⁴)/(4 R2).",
            np.pi * fourth / (4 * outer) / modulus,
        ),
        *_fault(
            "Fu 2024, eqs. 21 to 25",
            "the shoulder's stress over that allowed",
            THREE_SPAN_SHOULDER / (1 / 8 - THREE_SPAN_SHOULDER),
            1,
            "They check midspan.",
        ),
    ]
