"""The figures, ParaView scenes and mesh of the `pier` analysis."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from mudline.analytic.pier_diffraction import LOADS
from mudline.fem.pier_bed import PierBedSolver
from mudline.fem.pier_water import RadialSolver
from mudline.meshes.grading import graded, subdivided
from mudline.meshes.revolved import as_triangles, grid_quads, revolved, ring_hexahedra, ring_quads
from mudline.meshes.strip import layer_cuts
from mudline.meshes.whole_section import second_order_grid
from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.exhibits import Chart, Curve, Drawing, Exhibits, Grid, Panel, Picture, Scene
from mudline.model.pier import Pier
from mudline.model.wave_modes import LayeredWave, VerticalMode

_FRAMES = 24
_PRESSURE = ("Pore pressure", "Pa")


class PierExhibits(Exhibits):
    def __init__(
        self,
        pier: Pier,
        wave: LayeredWave,
        vertical: VerticalMode,
        water: RadialSolver,
        bed: PierBedSolver,
        loads: Array,
    ) -> None:
        self._pier, self._wave, self._vertical, self._water, self._bed = pier, wave, vertical, water, bed
        self._loads = loads
        a, k = pier.outer_radius, wave.wavenumber
        self._orders, self._period = int(k * a) + 11, 2 * np.pi / wave.frequency
        self._angle = np.linspace(0, 2 * np.pi, 4 * (12 + int(2 * k * a)), endpoint=False)
        reach, layers = min(3 * a, max(a / 2, 4 * np.pi / k)), bed.level.bed
        finest, spacing = min(a, layers.thickness, *bed.section.resolution.skins[:1]) / 20, min(a / 5, 0.5 / k)
        self._inner = a * graded(a, np.inf, finest, 1.8, a / 6)
        self._outer = a + reach * graded(reach, finest, np.inf, 1.8, spacing)
        skins = [min(skin / 2, a / 4) for skin in bed.section.resolution.skins]
        self._cuts = [subdivided(z, 3) for z in layer_cuts(layers.levels, skins, min(layers.thickness, 2 * a))]
        self._r = np.concatenate([self._inner, self._outer[1:]])
        self._z = np.concatenate([[0], *(z[1:] for z in self._cuts)])

    def figures(self) -> list[Chart | Drawing]:
        return [self._load_chart(), self._plan(), self._section()]

    def scenes(self) -> list[Scene]:
        shape = self._pressure.shape
        grid = Grid(revolved(self._r, self._z[:, None], self._angle), {"hexahedron": ring_hexahedra(*shape)})
        layers = np.concatenate([np.full(len(z) - 1, number) for number, z in enumerate(self._cuts, 1)])
        regions = {"soil_region": [np.repeat(layers, (shape[1] - 1) * shape[2])]}
        return [
            self._animated("bed", grid, regions, {"pore_pressure": self._pressure.ravel()}),
            self._water_scene(),
            self._pier_scene(),
        ]

    def mesh(self) -> Grid:
        return second_order_grid(self._bed.section.mesh.subdivided(2))

    @cached_property
    def _pressure(self) -> Array:
        """[level, ring, angle], summed over the Fourier orders."""
        mesh, space, levels = self._bed.section.mesh, self._bed.space, self._bed.level
        z, r = (each.ravel() for each in np.meshgrid(self._z, self._r, indexing="ij"))
        outside = np.tile(np.arange(len(self._r)) >= len(self._inner), len(self._z))
        patch = 2 * levels.bed.layer_at(z) + outside
        corners = np.array([each.corners for each in mesh.patches])[patch].T
        cell, local = mesh.locate(patch, (np.array([r, z]) - corners[:, 0]) / (corners[:, 2] - corners[:, 0]))
        shapes = space.element.tabulate(local)[0].T
        total = np.zeros((len(self._z), len(self._r), len(self._angle)), complex)
        pattern = self._water.pattern(self._outer[1:], self._angle, self._orders)
        total[:, len(self._inner) :] = levels.pressure(0, self._z)[:, None, None] * pattern
        for n in range(self._orders):
            progress.report("Solving the other orders", n, self._orders)
            term = np.sum(self._bed.solve(n, self._water.mode(n)).pressures[cell] * shapes, axis=1)
            total += term.reshape(*total.shape[:2], 1) * np.cos(n * self._angle)
        return self._vertical.bed_pressure * total

    def _animated(self, name: str, grid: Grid, cell_fields: dict[str, list[Array]], fields: dict[str, Array]) -> Scene:
        times = np.arange(_FRAMES) * self._period / _FRAMES
        parts: dict[str, Callable[[Array], Array]] = {"amplitude": np.abs, "phase": lambda z: np.angle(z, deg=True)}
        still = {f"{key}_{part}": take(values) for key, values in fields.items() for part, take in parts.items()}
        phases = np.exp(-1j * self._wave.frequency * times)
        return Scene(
            name,
            grid,
            cell_fields,
            still,
            times.tolist(),
            lambda: ({key: (values * phase).real for key, values in fields.items()} for phase in phases),
        )

    def _water_scene(self) -> Scene:
        pier, wave, angle = self._pier, self._wave, self._angle
        rings = [(self._outer, self._water.pattern(self._outer, angle, self._orders))]
        if pier.flooded:
            r = np.linspace(pier.core_radius, pier.outer_radius, 8 + int(2 * wave.wavenumber * pier.outer_radius))
            rings.append((r, self._water.pattern(r, angle, self._orders, chamber=True)))
        surfaces = [(wave.depth, self._vertical.surface), (wave.thicknesses[0], self._vertical.interface)][
            : len(wave.thicknesses)
        ]
        sheets = [
            (number, z, size * pattern, r) for number, (z, size) in enumerate(surfaces, 1) for r, pattern in rings
        ]
        grid, counts = _joined([(revolved(r, z, angle), ring_quads(len(r), len(angle))) for _, z, _, r in sheets])
        elevation = np.concatenate([values.ravel() for _, _, values, _ in sheets])
        fields = {"elevation": elevation, "displacement": np.outer(elevation, [0, 0, 1])}
        return self._animated("water", grid, {"surface": [np.repeat([sheet[0] for sheet in sheets], counts)]}, fields)

    def _pier_scene(self) -> Scene:
        """Only the shape, to set the fields in place. Its parts are the base, the wall and the core."""
        a, b, top = self._pier.outer_radius, self._pier.core_radius, 1.15 * self._wave.depth
        outlines = [([0, a], [0, 0]), ([a, a], [0, top]), ([b, b, 0], [0, top, top])]
        grid, counts = _joined(
            [
                (revolved(np.array(r), np.array(z), self._angle), ring_quads(len(r), len(self._angle)))
                for r, z in outlines
            ]
        )
        return Scene("pier", grid, {"part": [np.repeat([1, 2, 3], counts)]}, {})

    def _load_chart(self) -> Chart:
        times = np.linspace(0, self._period, 145)
        phase, panels = np.exp(-1j * self._wave.frequency * times), []
        for label, unit, moments in (("Force", "N", False), ("Moment", "N m", True)):
            curves = [
                Curve(
                    name,
                    unit,
                    (value * phase).real,
                    name.replace("_", " ").capitalize(),
                    "dashed" if name.startswith("net") else "line",
                )
                for (name, moment), value in zip(LOADS.items(), self._loads, strict=True)
                if moment == moments
            ]
            panels.append(Panel(label, curves))
        caption = "The incident crest is at the pier's centre at time 0. Forces are positive down-wave and up."
        return Chart("load_history", "Loads over a period", caption, Curve("time", "s", times, "Time"), panels)

    def _pair(
        self, points: Array, triangles: Array, pressure: Array, lines: list[Array], axes: tuple[str, str]
    ) -> list[Picture]:
        window = (points[0].min(), points[0].max(), points[1].min(), points[1].max())
        return [
            Picture("Amplitude", points, triangles, np.abs(pressure), *_PRESSURE, window, lines, "magnitude", axes),
            Picture(
                "With the crest at the pier's centre",
                points,
                triangles,
                pressure.real,
                *_PRESSURE,
                window,
                lines,
                "signed",
                axes,
            ),
        ]

    def _plan(self) -> Drawing:
        points, triangles = (
            revolved(self._r, 0, self._angle)[:, :2].T,
            as_triangles(ring_quads(len(self._r), len(self._angle))),
        )
        rim = revolved(np.array(self._pier.outer_radius), 0, np.linspace(0, 2 * np.pi, 97))[:, :2]
        pictures = self._pair(points, triangles, self._pressure[0].ravel(), [rim], ("x (m)", "y (m)"))
        return Drawing(
            "pressure_plan",
            "Pressure on the bed and under the base",
            "The circle is the base's rim. Waves travel to the right.",
            pictures,
        )

    def _section(self) -> Drawing:
        x, a = np.concatenate([-self._r[:0:-1], self._r]), self._pier.outer_radius
        pressure = np.hstack([self._pressure[:, :0:-1, len(self._angle) // 2], self._pressure[:, :, 0]])
        points = np.array([each.ravel() for each in np.meshgrid(x, self._z)])
        lines = [np.array([[x[0], z[0]], [x[-1], z[0]]]) for z in self._cuts[1:]]
        lines += [np.array([[side * a, 0], [side * a, self._z[-1] / 12]]) for side in (-1, 1)]
        pictures = self._pair(
            points, as_triangles(grid_quads(*pressure.shape)), pressure.ravel(), lines, ("x (m)", "z (m)")
        )
        return Drawing(
            "pressure_section",
            "Pore pressure in a vertical section",
            "Along the waves, through the pier's centre. Ticks mark the base's rim.",
            pictures,
        )


def _joined(sheets: list[tuple[Array, Array]]) -> tuple[Grid, list[int]]:
    """One grid of several sheets of points and quadrilaterals, and how many cells each has."""
    starts = np.cumsum([0, *(len(points) for points, _ in sheets)])
    quads = [cells + start for (_, cells), start in zip(sheets, starts, strict=False)]
    return Grid(np.vstack([points for points, _ in sheets]), {"quad": np.vstack(quads)}), [
        len(cells) for cells in quads
    ]
