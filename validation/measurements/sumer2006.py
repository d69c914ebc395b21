"""The model pipes that floated in liquefied silt, in the flume of Sumer et al. (2006), as its abstract gives them."""

from mudline.model import Case, Layer, Pipe, Solver, Water, Wave
from mudline.validation.comparison import Comparison, Misfit, Row, SideTable, solve

DIAMETER, THICKNESS = 0.02, 0.175
FLOATED_BELOW = {0.03: 1.85, 0.155: 2.0}  # the specific gravity, by the depth of burial
MODULI, CONDUCTIVITIES = (0.5e6, 1e6, 2e6, 5e6), (5e-6, 1.5e-5)
SILT = Layer(
    thickness=THICKNESS,
    hydraulic_conductivity=1e-5,
    youngs_modulus=1e6,
    poisson_ratio=0.3,
    porosity=0.48,
    submerged_unit_weight=8500,
    friction_angle=35,
    relative_density=0.3,
)
FLUME = Case(
    analysis="burial",
    water=Water(depth=0.42, density=1000),
    wave=Wave(height=0.17, period=1.6, duration=1200),
    pipe=Pipe(diameter=DIAMETER, specific_gravity=1.8),
    layer=(SILT,),
    solver=Solver(gas_pressure="gauge"),
)
SOURCE = "Sumer et al. (2006)"


def compare() -> Comparison:
    notes = (
        "Pipes 20 mm across floated from 0.03 m deep if their specific gravity was under 1.85, and from 0.155 m if it "
        "was under 2.0. Those depths are taken to the centre. Of the silt only its thickness and grain size are known. "
        "Assumed: a Young's modulus from 0.5 to 5 MPa, a conductivity of 5e-6 and 1.5e-5 m/s, a relative density of "
        "0.3, a submerged unit weight of 8.5 kN/m³ and 20 minutes of waves. So this tests the verdict, and no number."
    )
    found = Comparison(SOURCE, notes, subject="Pipes that floated in liquefied silt")
    verdicts = []
    for depth, critical in FLOATED_BELOW.items():
        pipe = {"pipe.cover": depth - DIAMETER / 2, "pipe.specific_gravity": critical - 0.01}
        for conductivity in CONDUCTIVITIES:
            soils = [
                {"layer.1.youngs_modulus": modulus, "layer.1.hydraulic_conductivity": conductivity}
                for modulus in MODULI
            ]
            own = [solve(FLUME, pipe | soil).results["verdict"] for soil in soils]
            verdicts.append((f"{depth:g}", f"{conductivity:g}", *own))
            found.rows.append(
                Row(
                    f"{depth:g} m deep, {conductivity:g} m/s: moduli for which it is called safe",
                    own.count("safe"),
                    0,
                    SOURCE,
                    0,
                )
            )
    called_safe, tried = sum(each.count("safe") for each in verdicts), len(verdicts) * len(MODULI)
    found.misfits.append(
        Misfit(
            f"Pipes that floated: {SOURCE}",
            "Silt 0.175 m thick, whose properties are assumed",
            "0.17 m and 1.6 s, in 0.42 m of water",
            f"{called_safe} of {tried} cases are called safe. Only the verdict is tested",
        )
    )
    calm = solve(FLUME, pipe | {"wave.height": 0.005}).results["verdict"]
    found.rows.append(
        Row(
            "As a control, under waves 5 mm high: 1 if it is called safe",
            float(calm == "safe"),
            1,
            "Nothing liquefies",
            0,
        )
    )
    found.tables.append(
        SideTable(("Depth (m)", "Conductivity (m/s)", *(f"{each / 1e6:g} MPa" for each in MODULI)), verdicts)
    )
    return found
