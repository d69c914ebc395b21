"""Each faulty formula of the papers, put into the equation or the limit that it must satisfy."""

import numpy as np
from scipy.special import h1vp, jvp

from mudline.analytic.beam.spans import THREE_SPAN_SHOULDER
from mudline.analytic.papers import fu2015, fu2024, huang2013, li2010
from mudline.analytic.waves.solitary import solitary_shape
from mudline.model.arrays import Array
from mudline.model.constants import GRAVITY
from mudline.validation.comparison import SUPPORTS, Comparison, Row, solve
from mudline.validation.exact.maccamy_fuchs import CASE as SOLID_PIER
from mudline.validation.papers.fu2015 import ANGLE, ANGLES, TESTS, eq_14_as_printed

HEIGHT, DEPTH = 2.0, 5.0
BETA, SPEED = solitary_shape(HEIGHT, DEPTH)
_STEP = 1e-3  # of finite differences


def compare() -> Comparison:
    notes = (
        "Each printed formula is put into the equation or the limit that it must satisfy, with inputs of our choice. "
        "Its row passes if it misses by over 1%. Where a correction is a formula, the next row puts that through the "
        "same test. These rows are about the papers, and prove nothing about mudline's solvers. Our copies of the "
        "papers are scans, so a fault of one symbol may be the scan's."
    )
    rows = [*_fu2015(), *_huang2013(), *_li2010(), *_fu2024()]
    found = Comparison("Errata", notes, rows, subject="Faults in the printed formulas")
    panels = {
        f"{name}: p / p0 (-)": {f"{count} × {count} terms": eq_14_as_printed(test, count) for count in (1, 2, 3)}
        for name, test in TESTS.items()
    }
    caption = "This is the pressure under the crest, less its hydrostatic part. More terms do not make it converge."
    found.plot("Fu et al. (2015), eq. 14 as printed", ANGLE, ANGLES, panels, caption=caption)
    return found


def _fault(
    fault: str, printed_miss: float, corrected_miss: float | None = None, may_be_scan: bool = False
) -> list[Row]:
    source = "Its own condition" + (". It may be the scan's fault" if may_be_scan else "")
    rows = [Row(fault, float(abs(printed_miss)), 0.01, source, relation=">")]
    if corrected_miss is not None:
        rows.append(Row(f"{SUPPORTS} The same, corrected", float(abs(corrected_miss)), 0, "Its own condition", 1e-3))
    return rows


def _fu2015() -> list[Row]:
    storage, centre, hydrostatic = 2.0, 1.5, fu2015.SEA_WATER * DEPTH
    x = np.array([5, -2]) / BETA
    ahead, behind = (fu2015.exponential_bed_pressure(x, 0, HEIGHT, DEPTH) - hydrostatic) / (
        fu2015.bed_pressure(x, 0, HEIGHT, DEPTH) - hydrostatic
    )
    needed = 2 * BETA * SPEED * storage
    printed, corrected = fu2015.decay_rate(HEIGHT, DEPTH, storage) ** 2, needed - 3 * HEIGHT / DEPTH**3
    on_bed = fu2015.perturbation_pressure(centre * np.sqrt(2), np.pi / 4, 0, 1, centre, storage, orders=1, zeros=1)
    deep = fu2015.free_field_pressure(0, -100, 0, HEIGHT, DEPTH, centre, storage) / hydrostatic

    def on_wall(r: float) -> Array:
        return np.asarray(fu2015.pressure(r, np.linspace(0, 2 * np.pi, 73), 0, HEIGHT, DEPTH, centre, 0.5, storage))

    through_wall = np.abs(on_wall(0.5 + _STEP) - on_wall(0.5)).max() / _STEP / (fu2015.SEA_WATER * HEIGHT * BETA)
    return [
        *_fault(
            "Fu 2015, eq. 7 lacks a factor of 4: its miss of eq. 6, far ahead of the crest",
            ahead - 1,
            4 * ahead - 1,
            True,
        ),
        *_fault("Fu 2015, eq. 7 grows without limit: its miss of eq. 6, behind the crest", behind - 1),
        *_fault(
            "Fu 2015, eq. 10 needs C² = 2βc Cs − 3H/d³: its miss of eq. 9",
            (printed + 4 * BETA**2) / needed - 1,
            (corrected + 4 * BETA**2) / needed - 1,
        ),
        *_fault("Fu 2015, eq. 10 includes the hydrostatic pressure: p / γw d at great depth", deep),
        *_fault("Fu 2015, eq. 12 vanishes at one point of the bed only: its first term there, at 45°", on_bed),
        *_fault("Fu 2015, eq. 14 lets water through the pipe's wall: the gradient there, over γw H β", through_wall),
    ]


def _huang2013() -> list[Row]:
    porous = huang2013.Inputs(k=0.1, h1=4, h2=6, h=20, a=10, b=5, G=1)
    closed = porous._replace(G=0)

    def jump_in_flow(corrected: bool) -> float:
        shape = huang2013.vertical_shape(porous, porous.h2 + _STEP * np.array([-2, -1, 1, 2]), corrected)
        return float((shape[3] - shape[2]) / (shape[1] - shape[0]) - 1)

    def through_wall(corrected: bool) -> float:
        scattered, _ = huang2013.coefficients(closed, 1, corrected)
        return float(abs(1 + scattered * h1vp(1, 1.0) / (2j * jvp(1, 1.0))))

    # In one layer, a closed wall is MacCamy and Fuchs's. Eq. 10 is corrected here, so that only the sign is tested.
    one_layer = closed._replace(rho1=closed.rho2)
    force = huang2013.wall_loads(one_layer, corrected=True)[0] / (
        4 * closed.rho2 * GRAVITY * np.tanh(1) / (0.1**2 * h1vp(1, 1.0))
    )
    soil = {
        "thickness": 20,
        "hydraulic_conductivity": 1e-3,
        "shear_modulus": 1e7,
        "poisson_ratio": 0.3,
        "porosity": 0.4,
    }
    plain = solve(SOLID_PIER).analytic["seepage_uplift_max"]
    stored = solve(SOLID_PIER, {"layer": [soil], "solver.model": "diffusion"}).analytic["seepage_uplift_max"]
    long = solve(SOLID_PIER, {"wave.length": 5000}).analytic
    turn = np.cos(np.radians(long["seepage_moment_phase"] - long["horizontal_moment_phase"]))
    return [
        *_fault(
            "Huang 2013, eq. 9 needs d for h: the jump in the flow across the interface",
            jump_in_flow(False),
            jump_in_flow(True),
            True,
        ),
        *_fault(
            "Huang 2013, eq. 10 needs H'n(ka): the flow through a closed wall",
            through_wall(False),
            through_wall(True),
            True,
        ),
        *_fault(
            "Huang 2013, eqs. 14 and 15 have the wrong sign: the miss of MacCamy and Fuchs's force",
            -force.real - 1,
            force.real - 1,
            True,
        ),
        *_fault("Huang 2013, eq. 30 holds only for Cs = 0: its miss in soil that stores water", plain / stored - 1),
        *_fault(
            "Huang 2013, eq. 31 turns the other way: its miss of the wave moment's sense", -turn - 1, turn - 1, True
        ),
    ]


def _li2010() -> list[Row]:
    weight, length = 5000, 60
    pulls = li2010.span(length, EI=1e9, q=weight, D=1, e0=0.3).bed_force.min()
    return _fault(
        "Li 2010's rule for contact lets the bed pull: the largest pull, over the span's weight",
        min(pulls, 0) / (weight * length),
    )


def _fu2024() -> list[Row]:
    crest = fu2024.elevation(0, 0, HEIGHT, DEPTH)
    in_metres, in_centimetres = (
        fu2024.elevation(DEPTH * unit, 0, HEIGHT * unit, DEPTH * unit) / unit for unit in (1, 100)
    )
    outer, inner = 0.33, 0.3173
    radii = np.linspace(inner, outer, 101)
    modulus = float(np.trapezoid(np.pi * radii**3, radii)) / outer
    drag = fu2024.horizontal_force(0, 0, HEIGHT, DEPTH, 1, 2, 1) / fu2024.morison_force(
        fu2024.horizontal_velocity(0, 0, HEIGHT, DEPTH), 0, 1, 2, 1
    )
    return [
        *_fault("Fu 2024, eq. 4 has a factor of 3/2: the crest's miss of the wave's height", crest / HEIGHT - 1),
        *_fault(
            "Fu 2024, eq. 4 has a phase with a unit: its change from metres to centimetres",
            in_centimetres / in_metres - 1,
            None,
            True,
        ),
        *_fault("Fu 2024, eqs. 10 and 11 take R for a radius: the drag's miss of eq. 8", drag - 1),
        *_fault(
            "Fu 2024, eq. 22 should be π(R2⁴ − R1⁴)/(4 R2): its miss of the modulus by quadrature",
            fu2024.section_modulus(inner, outer) / modulus - 1,
            np.pi * (outer**4 - inner**4) / (4 * outer) / modulus - 1,
        ),
        *_fault(
            "Fu 2024, eqs. 21 to 25 check midspan: the excess of the shoulder's moment",
            THREE_SPAN_SHOULDER / fu2024.midspan_moment(1, 1) - 1,
        ),
    ]
