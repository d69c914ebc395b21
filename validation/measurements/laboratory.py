"""Laboratory measurements, with the published soil values and no tuning.

The points were read from Figs. 8 and 9 of Zhu et al. (2024), Ocean Engineering 314, 119733, by the authors of SeaKAN
(Erxuan Cai and contributors, 2026), who also quote the test conditions from it.
"""

import numpy as np

from mudline.model import Case, Layer, Output, Pipe, Solver, Water, Wave
from mudline.validation.comparison import At, Comparison, Misfit, Row, near, rms, solve
from mudline.validation.exact.plain_solve import PLAIN_SOLVE, plain_uplift

# Turcotte et al. (1984): p / p0 round a buried pipe, every 45° from the side.
ANGLES, ON_PIPE = np.arange(0, 360, 45), [0.266, 0.443, 0.593, 0.450, 0.256, 0.103, 0.049, 0.151]
FLUME = Case(
    analysis="pipe",
    water=Water(depth=0.533, density=1000),
    wave=Wave(height=0.0524, period=0.9),
    pipe=Pipe(diameter=0.168, cover=0.083),
    solver=Solver(gas_pressure="gauge"),
    layer=(
        Layer(
            thickness=0.826,
            hydraulic_conductivity=1.1e-3,
            shear_modulus=0.64e6,
            poisson_ratio=0.33,
            porosity=0.42,
            saturation=0.95,
        ),
    ),
)
# Liu et al. (2015): p / p0 down a column of sand 1.8 m high. Its pressure is uniform, which a very long wave gives.
DEPTHS = 1.8 * np.array([0.0376, 0.0739, 0.1491, 0.1871, 0.2597, 0.2982, 0.3919, 0.4996, 0.6119, 0.8319])
IN_COLUMN = [0.992, 0.953, 0.851, 0.795, 0.722, 0.691, 0.623, 0.549, 0.509, 0.505]
COLUMN = Case(
    analysis="seabed",
    water=Water(depth=5.2, density=1000),
    wave=Wave(bed_pressure=17000, period=9, length=1e5),
    solver=Solver(gas_pressure="gauge"),
    layer=(
        Layer(
            thickness=1.8,
            hydraulic_conductivity=1.8e-4,
            shear_modulus=12.7e6,
            poisson_ratio=0.3,
            porosity=0.425,
            saturation=0.996,
        ),
    ),
    output=Output(depths=tuple(DEPTHS)),
)
TURCOTTE, LIU = "Turcotte et al. (1984)", "Liu et al. (2015)"
ABSOLUTE = "Biot, absolute gas pressure"
MODELS = {
    "Biot": {},
    ABSOLUTE: {"solver.gas_pressure": "absolute"},
    "Diffusion": {"solver.model": "diffusion"},
    "Potential": {"solver.model": "potential"},
}
ALLOWED = 0.05  # of the bed pressure: the two sides of Turcotte's pipe differ by this much at 45° below its centre
WHY_GAUGE = (
    "Gas is as stiff as its absolute pressure, and that is mudline's default. Gauge pressure, which Qi et al. (2016) "
    "use, makes it 20 times softer in the flume and 3 times softer in the column. The published saturations fit only "
    "with gauge pressure, and may have been fitted that way. So the rows are judged with it, a choice that suits the "
    "data, and both misfits are given."
)
_LINE = np.arange(0, 361, 5)


def compare() -> Comparison:
    notes = (
        "Measured by Turcotte et al. (1984) and Liu et al. (2015), and digitised by the authors of SeaKAN from Zhu "
        "et al. (2024). No soil value is tuned. Which side of the pipe faced the waves is not recorded. This column "
        f"is one that fits well, and the next comparison has all eleven. {WHY_GAUGE}"
    )
    found = Comparison("A pipe in a flume, and a column", notes, subject="Pressures round a pipe, and down a column")
    on_pipe, in_column, round_pipe, angles = {}, {}, {}, np.radians(_LINE)
    for name, changes in MODELS.items():
        flume, column = solve(FLUME, changes), solve(COLUMN, changes)
        wall = flume.exhibits.sample(0.084 * np.cos(angles), 0 * angles, 0.084 * np.sin(angles) - 0.167)
        round_pipe[name] = wall["pore_pressure_amplitude"] / flume.results["bed_pressure_max"]
        on_pipe[name] = np.interp(ANGLES, _LINE, round_pipe[name])
        in_column[name] = np.array(column.results["pore_pressure_max"]) / 17000

    flume, misfit = solve(FLUME), rms(on_pipe["Biot"] - ON_PIPE)
    reason = "The pressure on the pipe matches at the crown but is low on the sides, for no known cause."
    found.differs(
        Row("Pipe: RMS misfit in p / p0", misfit, 0, TURCOTTE, ALLOWED, reason=reason),
        near("Our uplift (N/m)", flume.results["uplift_max"], abs(plain_uplift(flume, refinements=0)), PLAIN_SOLVE),
    )
    found.rows.append(Row("Column: RMS misfit in p / p0", rms(in_column["Biot"] - IN_COLUMN), 0, LIU, ALLOWED))
    for name, case, wave, curves, measured in (
        (f"Round a pipe: {TURCOTTE}", FLUME, "0.052 m and 0.9 s, in 0.53 m of water", on_pipe, ON_PIPE),
        (f"Down a column: {LIU}", COLUMN, "3.5 m and 9 s, in 5.2 m of water", in_column, IN_COLUMN),
    ):
        misfits = both_misfits(rms(curves["Biot"] - measured), rms(curves[ABSOLUTE] - measured))
        found.misfits.append(Misfit(name, sand_of(case), wave, misfits))
    for source, axis, x, measured, curves, line, drawn in (
        (TURCOTTE, "Angle, 90 at the crown (deg)", ANGLES, ON_PIPE, on_pipe, _LINE, round_pipe),
        (LIU, "Depth (m)", DEPTHS, IN_COLUMN, in_column, DEPTHS, in_column),
    ):
        each_model = (f"{name}, {rms(values - measured):.3f}" for name, values in curves.items())
        caption = f"RMS misfits: {'; '.join(each_model)}."
        found.plot(source, axis, line, {"p / p0 (-)": {"Measured (points)": At(x, measured), **drawn}}, caption=caption)
    return found


def sand_of(case: Case) -> str:
    sand = case.layer[0]
    return f"Sand: k = {sand.hydraulic_conductivity:.1e} m/s, saturation {sand.saturation:g}"


def both_misfits(gauge: float, absolute: float) -> str:
    standing = "within" if gauge <= ALLOWED else "over"
    return f"{gauge:.3f} p0, {standing} our limit of {ALLOWED}; {absolute:.3f} with the gas at absolute pressure"
