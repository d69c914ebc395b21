"""The sketch and the ParaView scenes of a pipe on its supports. x runs along the pipe, y with the flow and z up."""

from dataclasses import replace

import numpy as np

from mudline.analytic.beam.fatigue import FatigueModel, YearlyDamage
from mudline.analytic.beam.section import BeamSection
from mudline.meshes.views.revolved import AROUND, ribbon, tube
from mudline.model.arrays import Array
from mudline.model.beam.span import Span
from mudline.model.outcome.exhibits import (
    Area,
    Chart,
    Curve,
    Dimension,
    Panel,
    Scene,
    Sketch,
    SketchView,
    Style,
    Window,
    between,
    rectangle,
)

_CLOSE = 6  # diameters each way, in a close-up

_LEAST_DAMAGE_SHOWN = 1e-3  # of a life
_FRAMED = 250  # m of a long route, each way from its greatest stress, that ParaView opens on


def beam_sketch(
    caption: str, diameter: float, x: Array, underside: Array, under: list[Area], span: tuple[float, float] | None
) -> Sketch:
    """Sketch a pipe on what lies `under` it. `span` holds the two ends of the span to show closely."""
    lowest = min(underside.min(), *(polygon.imag.min() for area in under for polygon in area.polygons))
    margin = max(2 * diameter, np.ptp(x) / 25)
    whole = Window(x[0] - diameter, x[-1] + diameter, lowest - diameter, underside.max() + diameter + margin)
    water = Area("water", "Water", [rectangle(*whole)])
    pipe = Area("body", f"Pipe, {diameter:.3g} m across", [between(x, underside, underside + diameter)])
    if span is None:
        return Sketch(caption, [water, *under, pipe], [SketchView("", whole)])

    start, end = span
    above = 1j * (underside.max() + diameter + margin / 3)
    length = Dimension(f"Span {end - start:.4g} m", start + above, end + above)
    level = float(np.interp(start, x, underside))
    reach = _CLOSE * diameter
    near = Window(max(start - reach, whole.left), start + 2 * reach, level - 2 * diameter, level + 2 * diameter)
    views = [SketchView("Whole", whole, [length]), SketchView("At one end", near)]
    return Sketch(caption, [replace(water, polygons=[rectangle(*whole), rectangle(*near)]), *under, pipe], views)


def seabed_under(x: Array, level: Array, diameter: float) -> Area:
    return Area("soil", "Seabed", [between(x, level.min() - 2 * diameter, level)])


def supports(span: Span, x: Array, length: float, diameter: float, sag: float) -> list[Area]:
    """Draw shoulders of soil, or else a symbol at each end, with any bed between them."""
    half, floor = length / 2, -(span.gap or max(3 * sag, 2 * diameter))
    if span.ends == "soil":
        reach = max(x[-1], half + diameter) + diameter
        outline = np.array([-reach, -half, -half, half, half, reach])
        bed = seabed_under(outline, np.array([0, 0, floor, floor, 0, 0]), diameter)
        return [bed if span.gap else replace(bed, label="Shoulders; the bed between them is taken as far below")]
    places = {-half, half, x[0], x[-1]}
    if span.ends == "clamped":
        symbols = [rectangle(end, end + np.sign(end) * diameter, -diameter, 2 * diameter) for end in (-half, half)]
    else:
        symbols = [place + diameter * np.array([0, -0.6 - 1j, 0.6 - 1j]) for place in places]
    bed = seabed_under(np.array([x[0] - diameter, x[-1] + diameter]), np.full(2, floor), diameter)
    return [*([bed] if span.gap else []), Area("support", f"Ends: {span.ends}", symbols)]


def pipe_scene(
    section: BeamSection, x: Array, *, underside: Array, moment: Array, sway: Array, lateral_moment: Array
) -> Scene:
    radius = section.diameter / 2
    moment_at_fibre = np.outer(lateral_moment, np.sin(AROUND)) - np.outer(moment, np.cos(AROUND))
    fields = {
        "stress": np.repeat(section.stress_per_moment * np.hypot(moment, lateral_moment), len(AROUND)),
        "moment": np.repeat(moment, len(AROUND)),
        "fibre_stress": section.stress_per_moment * moment_at_fibre.ravel(),
    }
    grid, worst = tube(x, sway, underside + radius, radius), x[np.hypot(moment, lateral_moment).argmax()]
    framed = grid.points[np.abs(grid.points[:, 0] - worst) <= _FRAMED]
    return Scene(name="pipe", grid=grid, still=fields, focus=np.array([framed.min(axis=0), framed.max(axis=0)]))


def modes_scene(diameter: float, x: Array, underside: Array, modes: dict[str, tuple[Array, Array]]) -> Scene:
    """Build a scene of modes, each a shape and a stress.

    One named "inline..." moves with the flow, and any other down.
    """
    fields = {}
    for name, (shape, stress) in modes.items():
        direction = [0, 1, 0] if name.startswith("inline") else [0, 0, -1]
        fields[name] = np.outer(np.repeat(shape, len(AROUND)), direction)
        fields[f"{name}_stress"] = np.repeat(stress, len(AROUND))
    grid = tube(x, np.zeros_like(x), underside + diameter / 2, diameter / 2)
    return Scene(name="modes", grid=grid, still=fields, shown_as="hidden")


def bed_scene(section: BeamSection, x: Array, level: Array) -> Scene:
    grid = ribbon(x, level, half_width=4 * section.diameter)
    return Scene(
        name="bed",
        grid=grid,
        still={"level": np.repeat(level, 2)},
        shown_as="ground",
        outlines=[np.column_stack([x, level])],
    )


def damage_charts(fatigue: FatigueModel, damage: YearlyDamage, whose: str) -> list[Chart]:
    """Show which currents and which seas use up the life."""
    if (life := damage.lives.fatigue_life) is None:
        return []
    causes = {
        "inline_shedding": "In line, by vortex shedding",
        "inline_waves": "In line, by the waves' force",
        "cross_flow": "Across the flow",
    }

    def chart(name: str, title: str, axis: Curve, time: Array, summed_over: int) -> Chart:
        places, place_of = np.unique(axis.values, return_inverse=True)

        def from_each_up(values: Array) -> Array:
            return np.cumsum(np.bincount(place_of, values)[::-1])[::-1]

        shares = {key: life * from_each_up(getattr(damage, key).sum(axis=summed_over)) for key in causes}
        shown = slice(np.count_nonzero(sum(shares.values()) > _LEAST_DAMAGE_SHOWN) + 1)
        style: Style = "marked" if len(places) < 30 else "line"
        curves = [Curve(key, "", share[shown], causes[key], style) for key, share in shares.items() if share.any()]
        curves.append(Curve("time", "", from_each_up(time)[shown], "Time", "dashed"))
        caption = (
            f"Of {whose}. Each curve is the share that comes from this value and above, so a life is used up where its "
            "curve falls. Damage is over that of the worse direction."
        )
        return Chart(name, title, caption, replace(axis, values=places[shown]), [Panel("Share from here up", curves)])

    charts, currents, seas = [], fatigue.currents, fatigue.seas
    if len(currents.speed) > 1:
        axis = Curve("current", "m/s", currents.speed, "Current")
        charts.append(chart("damage_by_current", "Fatigue damage against the current", axis, currents.share, 1))
    if seas and len(seas.share) > 1:
        axis = Curve("significant_height", "m", seas.significant_height.round(6), "Significant wave height")
        charts.append(chart("damage_by_sea", "Fatigue damage against the sea", axis, seas.share, 0))
    return charts


def life_panel(lives: Array, needed: float, style: Style) -> Panel:
    curves = [Curve("fatigue_life", "year", lives, "Life", style)]
    return Panel(
        "Fatigue life", [*curves, Curve("life_needed", "year", np.full(len(lives), needed), "Needed", "dashed")]
    )
