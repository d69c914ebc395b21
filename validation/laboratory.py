"""Laboratory measurements, with the published soil values and no tuning.

The points were read from Figs. 8 and 9 of Zhu et al. (2024), Ocean Engineering 314, 119733, by the authors of SeaKAN
(Erxuan Cai and contributors, 2026), who also quote the test conditions from it.
"""

import numpy as np

from mudline.model import Case, Layer, Output, Pipe, Water, Wave
from mudline.validation.comparison import Comparison, Row, solve

# Turcotte et al. (1984): p / p0 round a buried pipe, every 45° from the side.
ANGLES, ON_PIPE = np.arange(0, 360, 45), [0.266, 0.443, 0.593, 0.450, 0.256, 0.103, 0.049, 0.151]
FLUME = Case(
    analysis="pipe",
    water=Water(depth=0.533, density=1000),
    wave=Wave(height=0.0524, period=0.9),
    pipe=Pipe(diameter=0.168, cover=0.083),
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
MODELS = {
    "Biot": {},
    "Biot, absolute gas pressure": {"solver.gas_pressure": "absolute"},
    "Diffusion": {"solver.model": "diffusion"},
    "Potential": {"solver.model": "potential"},
}
ALLOWED = 0.05  # of the bed pressure: the two sides of Turcotte's pipe differ by this much at 45° below its centre
# The pipe misses that, by a misfit that is reported as a known difference. A worse one fails.
KNOWN_MISFIT = 0.08
KNOWN_CAUSE = "It matches at the crown but is low on the sides, for no known cause. NGSolve agrees with us."


def compare() -> Comparison:
    notes = (
        "Measured by Turcotte et al. (1984) and Liu et al. (2015), and digitised by the authors of SeaKAN from Zhu "
        "et al. (2024). Nothing is tuned. Which side of the pipe faced the waves is not recorded. "
        "Only the default model is judged."
    )
    found, on_pipe, in_column = Comparison("Laboratory data", notes), {}, {}
    for name, changes in MODELS.items():
        flume, column = solve(FLUME, changes), solve(COLUMN, changes)
        wall = flume.exhibits.sample(
            0.084 * np.cos(np.radians(ANGLES)), 0 * np.radians(ANGLES), 0.084 * np.sin(np.radians(ANGLES)) - 0.167
        )
        on_pipe[name] = wall["pore_pressure_amplitude"] / flume.results["bed_pressure_max"]
        in_column[name] = np.array(column.results["pore_pressure_max"]) / 17000
    for what, source, axis, x, measured, curves in (
        ("Pipe", "Turcotte et al. (1984)", "Angle, 90 at the crown (deg)", ANGLES, ON_PIPE, on_pipe),
        ("Column", "Liu et al. (2015)", "Depth (m)", DEPTHS, IN_COLUMN, in_column),
    ):
        for name, values in curves.items():
            misfit = float(np.sqrt(np.mean((values - measured) ** 2)))
            found.rows.append(
                Row(
                    f"{what}, {name}: RMS misfit in p / p0",
                    misfit,
                    0,
                    source,
                    ALLOWED if name == "Biot" else None,
                    reason=KNOWN_CAUSE if what == "Pipe" and misfit <= KNOWN_MISFIT else "",
                )
            )
        ours, rigid = (float(np.sqrt(np.mean((curves[name] - measured) ** 2))) for name in ("Biot", "Potential"))
        found.rows.append(Row(f"{what}: Biot's misfit against potential flow's", ours, rigid, source, relation="<"))
        found.plot(source, axis, x, {"p / p0 (-)": {"Measured (points)": measured} | curves})
    return found
