"""Qi et al. (2016): the critical cover."""

import numpy as np

from mudline.analytic.papers import qi2016
from mudline.model import Case, Layer, Pipe, Solver, Water, Wave
from mudline.model.arrays import Array
from mudline.model.outcome.outcome import Outcome
from mudline.validation.comparison import PRINTED, STATED, At, Comparison, Row, complex_pressure, near, solve
from mudline.validation.exact.plain_solve import PLAIN_SOLVE, plain_uplift

SAND = Layer(
    thickness=np.inf,
    hydraulic_conductivity=1e-4,
    youngs_modulus=20e6,
    poisson_ratio=0.3,
    porosity=0.45,
    saturation=0.98,
    submerged_unit_weight=8000,
    friction_angle=32,
)
EXAMPLE = Case(
    analysis="burial",
    water=Water(depth=10, density=1000),
    wave=Wave(height=4, period=8),
    pipe=Pipe(diameter=0.5, specific_gravity=1.5),
    layer=(SAND,),
    solver=Solver(gas_pressure="gauge"),
)
STUDIES: dict[str, tuple[str, list[float]]] = {
    "pipe.diameter": ("Diameter (m)", [0.2, 0.5, 1, 1.5]),
    "pipe.specific_gravity": ("Specific gravity (-)", [1.1, 1.5, 2, 3]),
    "water.depth": ("Water depth (m)", [6, 10, 15, 20]),
    "wave.period": ("Period (s)", [5, 8, 11, 14]),
    "wave.height": ("Wave height (m)", [3, 4, 5, 6]),
    "layer.1.hydraulic_conductivity": ("Conductivity (m/s)", [2e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2e-3]),
    "layer.1.youngs_modulus": ("Young's modulus (Pa)", [5e6, 2e7, 5e7, 1e8]),
    "layer.1.saturation": ("Saturation (-)", [0.98, 0.99, 0.994, 0.997, 0.999]),
    "layer.1.cohesion": ("Cohesion (Pa)", [0, 1000, 2500, 5000]),
    "layer.1.friction_angle": ("Friction angle (deg)", [25, 32, 40]),
}

RADIUS, WEIGHT, FRICTION = 0.25, 8000.0, 32.0  # the example's R, γ' and φ
PRINTED_COVER, PRINTED_FORMULAS = 0.60, "The paper's formulas"
FIGURES = {
    "Figs. 1, 2 and 4": "Nothing: they are sketches",
    "Fig. 3": "Magda's envelope, over our own results for beds of four depths. His points are not in the text",
    "Fig. 5": "Drawn for the example's wave and soil",
    "Fig. 6": "Its search is solved exactly, by `critical_cover`",
    "Fig. 7(a) and (b)": "Drawn from the stated inputs",
    "Fig. 8(a) to (j)": "Drawn over assumed ranges, and the stated rankings are tested",
}


def compare() -> Comparison:
    notes = (
        "The water's density, 1000 kg/m³, and the ranges of Fig. 8 are assumed. The paper's trends are tested on its "
        "own method, under the trough."
    )
    found = Comparison("Qi et al. (2016)", notes, subject="The liquefied depth, the critical cover and their trends")
    found.list_figures(FIGURES)
    example = solve(EXAMPLE)
    liquefied = example.analytic["liquefaction_depth_at_trough"]
    found.rows.append(Row("Liquefaction depth under the trough (m)", liquefied, 0.54, PRINTED, 0.005))
    _under_the_trough(found, example)
    _at_the_worst_instant(found, example)
    _magda(found)
    _profile(found)
    _forces(found)
    _trends(found, *_parameter_study(found, example))
    return found


def printed_field(case: Case) -> qi2016.YamamotoField:
    """Return the paper's field for a case like its example."""
    given = case.to_dict()
    wave, (soil,) = given["wave"], given["layer"]
    keys = ("hydraulic_conductivity", "youngs_modulus", "poisson_ratio", "porosity", "saturation")
    return qi2016.field(wave["height"], wave["period"], given["water"]["depth"], *(soil[key] for key in keys))


def _printed_depths(case: Case) -> tuple[float, float]:
    """Return the critical cover and the liquefied depth by the paper's formulas."""
    field, pipe, (soil,) = printed_field(case), case.to_dict()["pipe"], case.to_dict()["layer"]
    strength = soil["friction_angle"], soil["cohesion"]
    cover = qi2016.critical_cover(field, pipe["diameter"] / 2, pipe["specific_gravity"], WEIGHT, *strength)
    return cover, qi2016.liquefaction_depth(field, WEIGHT)


def _pipe_at(cover: float, thickness: float = np.inf) -> Outcome:
    return solve(EXAMPLE, {"analysis": "pipe", "pipe.cover": cover, "layer.1.thickness": thickness})


def _under_the_trough(found: Comparison, example: Outcome) -> None:
    ours, field = example.analytic["critical_cover_at_trough"], printed_field(EXAMPLE)
    holding = qi2016.submerged_weight(1.5, RADIUS) + qi2016.soil_resistance(
        field, PRINTED_COVER, RADIUS, WEIGHT, FRICTION
    )
    net_share = holding / qi2016.uplift(field, PRINTED_COVER, RADIUS) - 1
    reason = "Its own formulas give our cover under the trough, and not the 0.60 m that it prints, for no known cause."
    found.differs(
        Row("Critical cover under the trough (m)", ours, PRINTED_COVER, PRINTED, 0.005, reason=reason),
        near("Our cover (m)", ours, _printed_depths(EXAMPLE)[0], PRINTED_FORMULAS, 1e-5),
        Row(
            "Net force over the uplift at 0.60 m, which its rule wants within 0.01",
            net_share,
            -0.01,
            PRINTED_FORMULAS,
            relation="<",
        ),
    )


def _at_the_worst_instant(found: Comparison, example: Outcome) -> None:
    """Balance the pipe anew at each phase of the wave, by the printed formulas with our own uplift."""
    cover, trough = example.results["critical_cover"], printed_field(EXAMPLE)
    turns = np.exp(1j * np.radians(np.arange(0, 360)))  # after the trough
    fields = [trough._replace(shares=trough.shares * turn) for turn in turns]
    liquefied = max(qi2016.liquefaction_depth(field, WEIGHT) for field in fields)
    block = cover, RADIUS, liquefied
    weights = qi2016.submerged_weight(1.5, RADIUS) + qi2016.soil_weight(*block, WEIGHT)
    of_wave = [
        qi2016.shear_resistance(field, *block, WEIGHT, FRICTION) - qi2016.seepage_force(field, *block)
        for field in fields
    ]
    uplift, on_rock = _solved_uplift(cover), _pipe_at(cover, thickness=30)  # a plain solve needs rock
    margins = (weights + np.array(of_wave) + (uplift / turns).real) / abs(uplift)
    found.differs(
        Row(
            "Critical cover at the worst instant (m)",
            cover,
            PRINTED_COVER,
            PRINTED,
            0.005,
            reason=f"The worst instant comes {margins.argmin()}° after the trough, so more cover is needed.",
        ),
        Row(
            "Least net force over the uplift, at our cover",
            margins.min(),
            0,
            f"{PRINTED_FORMULAS}, with our uplift",
            0.005,
        ),
        near(
            "Our uplift on that pipe, with rock at 30 m (N/m)",
            on_rock.results["uplift_max"],
            abs(plain_uplift(on_rock)),
            PLAIN_SOLVE,
        ),
    )


def _solved_uplift(cover: float) -> complex:
    """Return the complex uplift by finite elements, from the pressure round the wall."""
    wall = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    sampled = _pipe_at(cover).exhibits.sample(RADIUS * np.sin(wall), 0 * wall, RADIUS * (np.cos(wall) - 1) - cover)
    return complex(-2 * np.pi * RADIUS * np.mean(complex_pressure(sampled) * np.cos(wall)))


def _profile(found: Comparison) -> None:
    field, depths, solved_at = printed_field(EXAMPLE), np.linspace(0, 2, 201), np.linspace(0, 2, 11)
    rise = qi2016.trough_pressure(field, depths) + field.p0
    curves = {
        "p − p(0)": rise,
        "Solved (on line)": At(solved_at, _trough_pressure(solved_at) + field.p0),
        "γ'z (dashed)": WEIGHT * depths,
    }
    caption = "The soil is liquefied down to z_s, where the curve's slope is γ'. At z_p the two cross."
    found.plot("Fig. 5", "Depth (m)", depths, {"Pressure (Pa)": curves}, caption=caption)


def _trough_pressure(depths: Array) -> Array:
    """Return the level bed's pressure under the trough, by finite elements."""
    sampled = solve(EXAMPLE, {"analysis": "seabed", "pipe": None}).exhibits.sample(0 * depths, 0 * depths, -depths)
    return -complex_pressure(sampled).real


def _forces(found: Comparison) -> None:
    field = printed_field(EXAMPLE)
    liquefied = qi2016.liquefaction_depth(field, WEIGHT)
    covers, solved_at = np.linspace(liquefied, 1, 101), np.linspace(0.55, 1, 10)
    uplift, weight = qi2016.uplift(field, covers, RADIUS), np.full(len(covers), qi2016.submerged_weight(1.5, RADIUS))
    resistance = qi2016.soil_resistance(field, covers, RADIUS, WEIGHT, FRICTION)

    on_pipe = {
        "Uplift Fw": uplift,
        "Solved (on line)": At(solved_at, [-_solved_uplift(cover).real for cover in solved_at.tolist()]),
        "Soil's resistance Fr": resistance,
        "Pipe's weight W'p": weight,
        "Net force F": resistance + weight - uplift,
    }
    at_top, *at_shoulders = _trough_pressure(np.append(liquefied, solved_at + 0.22 * RADIUS))
    of_soil = {
        "Weight Ws": qi2016.soil_weight(covers, RADIUS, liquefied, WEIGHT),
        "Shear Fs": qi2016.shear_resistance(field, covers, RADIUS, liquefied, WEIGHT, FRICTION),
        "Seepage force Fws": qi2016.seepage_force(field, covers, RADIUS, liquefied),
        "Solved (on line)": At(solved_at, 2 * RADIUS * (np.array(at_shoulders) - at_top)),
    }
    caption = "Lines are the printed formulas, and points finite elements. The printed uplift has Magda's envelope."
    found.plot("Fig. 7", "Cover (m)", covers, {"(a) Force (N/m)": on_pipe, "(b) Force (N/m)": of_soil}, caption=caption)


def _parameter_study(found: Comparison, example: Outcome) -> tuple[dict[str, Array], dict[str, Array]]:
    """Draw Fig. 8, and return the cover and the liquefied depth under the trough, by the input that was varied."""
    covers, liquefied, worst = {}, {}, 0.0
    for letter, (key, (label, values)) in zip("abcdefghij", STUDIES.items(), strict=True):
        cases, name = [EXAMPLE.with_values({key: value}) for value in values], key.rpartition(".")[2]
        runs = [example if case.to_dict() == EXAMPLE.to_dict() else solve(case) for case in cases]
        covers[name] = np.array([run.analytic["critical_cover_at_trough"] for run in runs])
        liquefied[name] = np.array([run.analytic["liquefaction_depth_at_trough"] for run in runs])
        worst = max(worst, np.abs(covers[name] - [_printed_depths(run.case)[0] for run in runs]).max())
        logarithmic = "conductivity" in key
        line = (np.geomspace if logarithmic else np.linspace)(values[0], values[-1], 61)
        printed = np.array([_printed_depths(EXAMPLE.with_values({key: value})) for value in line.tolist()])
        curves = {
            "Paper: critical cover": printed[:, 0],
            "Paper: liquefied depth (dashed)": printed[:, 1],
            "Solved, worst instant (points)": At(values, [run.results["critical_cover"] for run in runs]),
        }
        found.plot(f"Fig. 8({letter})", label, line, {"Depth (m)": curves}, "x" if logarithmic else "")
    found.rows.append(
        Row("Largest difference in the cover under the trough, in Fig. 8 (m)", worst, 0, PRINTED_FORMULAS, 1e-4)
    )
    return covers, liquefied


def _trends(found: Comparison, cover: dict[str, Array], liquefied: dict[str, Array]) -> None:
    for name in ("diameter", "specific_gravity"):
        found.rows.append(
            Row(
                f"Cover at the least {name}, less at the greatest (m)",
                cover[name][0] - cover[name][-1],
                0,
                STATED,
                relation=">",
            )
        )
        found.rows.append(
            Row(
                f"Cover at the greatest {name} is the liquefied depth (m)",
                cover[name][-1],
                liquefied[name][-1],
                STATED,
                0.005,
            )
        )
    spread = {name: float(np.ptp(values)) for name, values in cover.items()}
    most_critical = STUDIES["layer.1.hydraulic_conductivity"][1][cover["hydraulic_conductivity"].argmax()]
    found.rows += [
        Row(
            "Spread with wave height, against with water depth (m)",
            spread["height"],
            spread["depth"],
            STATED,
            relation="<",
        ),
        Row(
            "Spread with wave height, against with period (m)", spread["height"], spread["period"], STATED, relation="<"
        ),
        Row("Most critical of the conductivities tried (m/s)", most_critical, 5e-4, STATED, 1e-4),
    ]


def _magda(found: Comparison) -> None:
    covers, curves = np.array([0.05, 0.25, 0.5, 1, 2]), {}
    for clearance in (0.02, 0.25, 1, np.inf):
        changes = [
            {
                "analysis": "pipe",
                "pipe": {"diameter": 1, "cover": cover},
                "layer": [{"thickness": cover + 1 + clearance}],
                "solver.model": "potential",
            }
            for cover in covers
        ]
        runs = [solve(EXAMPLE, each) for each in changes]
        curves[f"{clearance:g} D over the rock" if clearance < np.inf else "Infinite bed"] = np.array(
            [run.results["uplift_max"] / run.analytic["undisturbed_uplift_max"] for run in runs]
        )
    envelope, line = 1 + qi2016.magda_factor(covers, 1), np.linspace(0, 2.05, 83)
    found.plot(
        "Fig. 3: Magda's factor",
        "Cover over diameter (-)",
        line,
        {
            "γF (-)": {"Envelope, eq. 4": qi2016.magda_factor(line, 1)}
            | {f"{name} (points)": At(covers, each - 1) for name, each in curves.items()}
        },
    )
    found.rows.append(
        Row(
            "Largest uplift factor over Magda's envelope",
            float(np.max(np.array(list(curves.values())) / envelope)),
            1,
            f"{STATED}: eq. 4",
            relation="<",
        )
    )
    found.rows.append(
        Row(
            "Uplift factor in a deep bed, under 2 D of cover",
            curves["Infinite bed"][-1],
            2,
            "A cylinder in unbounded flow",
            0.03,
        )
    )
