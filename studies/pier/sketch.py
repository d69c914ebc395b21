"""A pier as a labelled section along the waves."""

from dataclasses import replace

import numpy as np

from mudline.model.outcome.sketch import Area, Dimension, Fill, Sketch, SketchView, Window, between, rectangle
from mudline.model.pier.pier import Pier
from mudline.model.pier.wave_modes import LayeredWave
from mudline.studies.bed.setting import WaveOnBed
from mudline.studies.bed.sketch import DEEPEST_AT_ANY_TIME, Backdrop, zone_label
from mudline.studies.pier.verticals import RoundPier

_ZONES: tuple[Fill, ...] = ("seepage", "overburden")
_THIN = 0.02  # of the radius: how thick the base and a porous wall are drawn


def pier_sketch(setting: WaveOnBed, pier: Pier, wave: LayeredWave, liquefied: RoundPier | None) -> Sketch:
    a, tip = pier.outer_radius, -pier.embedment
    on_interface = wave.internal and wave.on_interface
    backdrop = Backdrop(setting, None if on_interface else 2 * wave.amplitude, reach=a - 1.2 * tip)
    whole = backdrop.view()
    zones = _zones(liquefied, whole.window.right) if liquefied else []
    half_width = max(whole.window.right, 2 * a)
    views = [replace(whole, dimensions=[*whole.dimensions, *_embedment(pier)])]
    if liquefied and zones:
        deepest = float(liquefied.depths.max())
        reach = min(a + max(2 * a, 3 * deepest), half_width)
        views.append(SketchView("Near the bed", Window(-reach, reach, -1.4 * deepest, max(deepest, reach / 4) / 2)))
    areas = [backdrop.water(), *_lower_water(backdrop, wave), *backdrop.layers(), *zones, _body(pier, whole.window.top)]
    caption = f"Along the waves, through the pier's axis. {backdrop.remark}"
    if liquefied and zones:
        caption += (
            f" {DEEPEST_AT_ANY_TIME} Beyond {liquefied.radii[-1]:.3g} m from the axis it is only drawn on, level."
        )
    return Sketch(caption.strip(), areas, views)


def _lower_water(backdrop: Backdrop, wave: LayeredWave) -> list[Area]:
    if len(wave.thicknesses) == 1:
        return []
    x = np.linspace(backdrop.window.left, backdrop.window.right, 401)
    interface = wave.thicknesses[0] + wave.on_interface * wave.amplitude * np.cos(wave.wavenumber * x)
    return [Area("lower water", f"Denser water, {wave.thicknesses[0]:g} m deep", [between(x, 0, interface)])]


def _body(pier: Pier, top: float) -> Area:
    a, b, tip = pier.outer_radius, pier.core_radius, -pier.embedment
    if not pier.flooded:
        return Area("body", f"Pier, {2 * a:g} m across", [rectangle(-a, a, tip, top)])
    walls = [rectangle(side * a, side * a * (1 - _THIN), 0, top) for side in (-1, 1)]
    parts = [rectangle(-b, b, 0, top), rectangle(-a, a, 0, _THIN * a), *walls]
    return Area("body", f"Pier: a porous wall {2 * a:g} m across, round a core of {2 * b:g} m", parts)


def _embedment(pier: Pier) -> list[Dimension]:
    x = 1.5 * pier.outer_radius
    return [Dimension(f"Embedment {pier.embedment:g} m", x, x - 1j * pier.embedment)] if pier.embedment else []


def _zones(liquefied: RoundPier, reach: float) -> list[Area]:
    x, depths = liquefied.along_waves()
    x, depths = np.concatenate([[-reach + x[0]], x, [x[-1] + reach]]), np.pad(depths, [(0, 0), (1, 1)], "edge")
    areas = []
    for fill, along, deepest in zip(_ZONES, depths, liquefied.deepest, strict=True):
        if deepest.depth:
            sides = [between(x[side], -along[side], 0) for side in (x < 0, x > 0)]
            areas.append(Area(fill, f"{zone_label(fill, deepest.depth)} at most", sides))
    return areas[::-1]
