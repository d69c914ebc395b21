"""The cases that are timed."""

from pathlib import Path

import numpy as np

from mudline.analytic import jonswap, pressure_response, wavenumber
from mudline.meshes.grading import Resolution
from mudline.meshes.pipe.section import pipe_section
from mudline.meshes.views.files import write_mesh
from mudline.meshes.views.whole_section import second_order_grid
from mudline.model import Case, Layer, Pier, Pipe, Route, Solver, Span, Water, Wave
from mudline.model.pipe.pipe import BuriedPipe
from mudline.validation.papers.li2010_figures import PIPE as COATED

SAND = Layer(
    thickness=25, hydraulic_conductivity=1e-4, youngs_modulus=20e6, poisson_ratio=0.3, porosity=0.45, saturation=0.98
)
GASSY_SAND = Case(
    analysis="pipe",
    water=Water(depth=10, density=1000),
    wave=Wave(height=4, period=8),
    pipe=Pipe(diameter=0.5, cover=0.6),
    layer=[SAND],
    solver=Solver(gas_pressure="gauge"),
)
JONSWAP = GASSY_SAND.with_values(
    {"water": {"depth": 12}, "wave": {"theory": "spectrum", "significant_height": 3.5, "peak_period": 9}}
)
SOLITARY = GASSY_SAND.with_values(
    {"water": {"depth": 5}, "wave": {"theory": "solitary", "height": 2}, "layer.1.thickness": 10}
)
BURIAL = GASSY_SAND.with_values(
    {
        "analysis": "burial",
        "pipe": {"diameter": 0.5, "specific_gravity": 1.5},
        "layer.1.thickness": "inf",
        "layer.1.submerged_unit_weight": 8000,
        "layer.1.friction_angle": 32,
    }
)
SILT = Layer(
    thickness=10,
    hydraulic_conductivity=2e-6,
    youngs_modulus=12e6,
    poisson_ratio=0.33,
    porosity=0.45,
    submerged_unit_weight=8800,
    friction_angle=30,
    cyclic_strength=0.25,
    cyclic_exponent=0.18,
)
BUILD_UP = Case(
    analysis="build-up",
    water=Water(depth=16),
    wave=Wave(theory="spectrum", significant_height=3.6, peak_period=9),
    layer=[SILT],
)
LIQUEFIED_AT_PIPE = BUILD_UP.with_values(
    {
        "water.depth": 14,
        "wave": {"height": 2, "period": 9, "duration": 1800},
        "pipe": {"diameter": 0.8, "cover": 1},
        "layer.1.cyclic_strength": 0.22,
        "layer.1.cyclic_exponent": 0.31,
    }
)
PIER = Case(
    analysis="pier",
    water=Water(depth=15),
    wave=Wave(height=2, period=7.768),
    pier=Pier(outer_radius=10),
    layer=[
        Layer(
            thickness=20,
            hydraulic_conductivity=1e-3,
            shear_modulus=1e7,
            poisson_ratio=0.3,
            porosity=0.4,
            fluid_bulk_modulus=1e8,
        )
    ],
)
ALLOWABLE = Case(
    analysis="allowable-span",
    water=Water(current=0.3),
    pipe=COATED,
    span=Span(gap=0.3, ends="clamped", drag_coefficient=0),
)
IN_SERVICE = {"operation": {"pressure": 5e6, "temperature_rise": 6}}
SPAN_IN_SERVICE = Case(
    analysis="span",
    water=Water(depth=80, current=0.4),
    pipe=COATED,
    span=Span(length=45, gap=0.5, ends="soil", soil="medium sand", tension=3e5, axial_friction=0.6),
).with_values(IN_SERVICE)

HALF_BURIED = GASSY_SAND.with_values({"pipe.cover": -0.25})
BACKFILL = {"hydraulic_conductivity": 5e-5, "youngs_modulus": 10e6, "poisson_ratio": 0.3, "porosity": 0.46}
PARTLY_FILLED = GASSY_SAND.with_values(
    {
        "pipe.cover": 1.3,
        "trench": {"depth": 2, "base_width": 2, "side_slope": 2, "backfill_thickness": 1.2, "backfill": BACKFILL},
    }
)
_SECTION = GASSY_SAND.with_values({"analysis": "section", "pipe": None})
TWIN_PIPES = _SECTION.with_values({"body": [{"diameter": 0.5, "centre": [x, -0.85]} for x in (-0.4, 0.4)]})
CAISSON = _SECTION.with_values({"body": [{"corners": [[0, 0], [12, 0], [12, 14], [0, 14]]}], "wave.height": 2})
MONOPILE = GASSY_SAND.with_values(
    {
        "analysis": "pier",
        "water.depth": 20,
        "wave": {"height": 8, "period": 11},
        "pipe": None,
        "pier": {"outer_radius": 4, "embedment": 18, "restraint": "free"},
        "layer.1.thickness": 40,
        "output.points": [[-4.5, 0, -1], [0, 4.5, -1], [4.5, 0, -1]],
    }
)
_GASSY = {"saturation": 0.98, "submerged_unit_weight": 8500, "friction_angle": 28}
_DENSE_SAND = {"youngs_modulus": 30e6, "poisson_ratio": 0.3, "porosity": 0.42, "submerged_unit_weight": 9500}
_CLAY = {"youngs_modulus": 50e6, "poisson_ratio": 0.35, "porosity": 0.4, "submerged_unit_weight": 1e4}
LANDFALL = GASSY_SAND.with_values(
    {
        "water": {"depth": 9},
        "wave": {"theory": "spectrum", "significant_height": 5.5, "peak_period": 11},
        "pipe": {"diameter": 0.92, "cover": 1.5, "specific_gravity": 1.6},
        "trench": {"depth": 3, "base_width": 3, "side_slope": 2, "backfill": BACKFILL | _GASSY},
        "layer": [
            _DENSE_SAND | {"thickness": 4, "hydraulic_conductivity": 1e-5, "saturation": 0.99, "friction_angle": 32},
            _CLAY | {"thickness": 20, "hydraulic_conductivity": 1e-9, "undrained_strength": 120e3},
        ],
    }
)
_BREAKING = {"theory": "stream", "height": 7, "period": 11, "breaking": "limit"}
UNDER_WAVE = ALLOWABLE.with_values(
    {"water.depth": 20, "wave": {"theory": "stokes", "height": 6, "period": 9}, "span.drag_coefficient": None}
)

# Each case with the most that it may cost, in runs of GASSY_SAND.
TARGETS = {
    "JONSWAP spectrum": (JONSWAP, 30),
    "graded sand": (GASSY_SAND.with_values({"layer.1.base": {"youngs_modulus": 80e6}}), 2),
    "solitary wave": (SOLITARY, 30),
    "critical cover": (BURIAL, 16),
    "build-up, level bed": (BUILD_UP, 60),
    "build-up, liquefied at the pipe": (LIQUEFIED_AT_PIPE, 150),
    "pier, diffusion": (PIER.with_values({"solver.model": "diffusion"}), 10),
    "pier, Biot": (PIER, 50),
    "span in service, with its modes": (SPAN_IN_SERVICE, 20),
    "allowable span": (ALLOWABLE, 15),
    "allowable span under a wave": (UNDER_WAVE, 150),
    "solitary wave over silt": (SOLITARY.with_values({"layer.1.hydraulic_conductivity": 1e-6}), 150),
    "half-buried pipe": (HALF_BURIED, 10),
    "partly filled trench": (PARTLY_FILLED, 30),
    "twin pipes": (TWIN_PIPES, 10),
    "caisson": (CAISSON, 30),
    "free monopile, with gauges": (MONOPILE, 150),
    "landfall in a sea": (LANDFALL, 100),
    "the same with twice the gas in its sand": (LANDFALL.with_values({"layer.1.saturation": 0.98}), 100),
    "landfall's cover under a breaking wave": (
        LANDFALL.with_values({"analysis": "burial", "wave": _BREAKING, "pipe.cover": None}),
        100,
    ),
}


def pressure_record(folder: Path, samples: int) -> Case:
    """A made-up gauge at 4 Hz, timed by date, with the noise of a real one."""
    rng, frequency = np.random.default_rng(0), np.fft.rfftfreq(samples, 0.25)[1:]
    amplitude = np.sqrt(jonswap(frequency, 1, 10)) * pressure_response(wavenumber(1 / frequency, 10), 10)
    waves = np.fft.irfft(np.append(0, amplitude * np.exp(2j * np.pi * rng.random(len(frequency)))))
    pressure = 2e5 + 1000 * waves / waves.std() + rng.normal(0, 20, samples)
    times = np.datetime64("2020-01-01T00:00:00.000") + 250 * np.arange(samples)
    path = folder / f"record_{samples}.csv"
    path.write_text("time,pressure\n" + "".join(f"{t}Z,{p:.0f}\n" for t, p in zip(times, pressure, strict=True)))
    return GASSY_SAND.with_values({"wave": {"theory": "record", "file": path, "quantity": "bed_pressure"}})


def probed_field(folder: Path, probes: int, samples: int) -> Case:
    """OpenFOAM's probes at 10 Hz under a made-up sea, of which a third is reflected."""
    rng, frequency = np.random.default_rng(0), np.fft.rfftfreq(samples, 0.1)[1:]
    x, k = np.linspace(-100, 100, probes), wavenumber(1 / frequency, 10)
    waves = np.sqrt(jonswap(frequency, 1, 9)) * pressure_response(k, 10) * np.exp(2j * np.pi * rng.random(len(k)))
    along_bed = np.exp(-1j * np.outer(x, k)) + np.exp(1j * np.outer(x, k)) / 3
    pressure = np.fft.irfft(np.pad(waves * along_bed, ((0, 0), (1, 0))))
    path = folder / f"probes_{probes}_{samples}.txt"
    head = "\n".join(f"Probe {number} ({place:.3f} 0 -10)" for number, place in enumerate(x))
    np.savetxt(path, np.vstack([0.1 * np.arange(samples), 3000 * pressure / pressure.std()]).T, "%.1f", header=head)
    return GASSY_SAND.with_values({"wave": {"theory": "field", "file": path, "unit": "Pa"}})


def buoy_storm(folder: Path, hours: int) -> Case:
    """A buoy's hourly seas, made up, with a storm every four days."""
    hour = np.arange(hours)
    height = 1 + 3 * np.sin(np.pi * hour / 96) ** 8 + 0.2 * np.random.default_rng(0).random(hours)
    path = folder / f"storm_{hours}.csv"
    rows = np.column_stack([hour, height, 4.5 * np.sqrt(height)])
    np.savetxt(path, rows, "%.2f", ",", header="time (h),Hs (m),Tp (s)", comments="")
    return BUILD_UP.with_values({"wave": {"theory": "storm", "file": path}})


def surveyed_route(folder: Path, kilometres: int) -> Case:
    """Made-up sand waves and ripples, surveyed every metre."""
    rng, x = np.random.default_rng(0), np.arange(1000 * kilometres + 1)
    waves = sum(
        size * np.sin(2 * np.pi * x / length) for size, length in ((0.8, 137), (0.4, 311), (0.2, 59), (0.06, 7.3))
    )
    path = folder / f"route_{kilometres}.csv"
    np.savetxt(
        path,
        np.column_stack([x, 40 + waves + rng.normal(0, 0.02, len(x))]),
        "%.3f",
        ",",
        header="distance,depth",
        comments="",
    )
    return Case(analysis="route", pipe=COATED, route=Route(profile=path, soil_stiffness=2e6))


def in_service(route: Case) -> Case:
    return route.with_values(IN_SERVICE | {"route.axial_friction": 0.6, "route.tension": 3e5})


def drawn_mesh(folder: Path, pieces: int) -> Case:
    """Gassy sand on a Gmsh file of second-order cells: 1376 of them at 4 pieces."""
    pipe, path = BuriedPipe.from_table(GASSY_SAND.pipe), folder / f"section_{pieces}.msh"
    mesh = pipe_section(pipe, np.array([0, -25.0]), None, Resolution([0.9], 110, 1e-3, 4))
    write_mesh(second_order_grid(mesh.subdivided(pieces)), path)
    return GASSY_SAND.with_values({"pipe": None, "mesh.file": path})
