"""The parts that the sketches of a bed share: the water, the layers and the liquefied zones."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mudline.analytic.waves.solitary import SolitarySea, solitary_shape
from mudline.model.bed.soil import Layer, Material
from mudline.model.outcome.exhibits import Area, Dimension, Fill, Sketch, SketchView, Window, between, rectangle
from mudline.model.section.tables import Region
from mudline.studies.bed.liquefaction import Liquefaction
from mudline.studies.bed.setting import WaveOnBed

Zones = dict[Fill, float]  # the depth to which the bed liquefies in each way, in the order to draw them
DEEPEST_AT_ANY_TIME = "Each hatched zone reaches as deep as the soil liquefies at any time."
_WIDEST = 2.0  # half the width of the whole view, over its height
_ROCK_SHOWN = 0.08  # of that height


@dataclass(frozen=True)
class Backdrop:
    """The sea and the level layers, down to `reach` at least."""

    setting: WaveOnBed
    height: float | None  # of the wave, if it has one
    reach: float
    middle: float = 0.0  # the x about which it is drawn
    least_width: float = 0.0

    @property
    def window(self) -> Window:
        depth, half_wave = self._water_depth, self.setting.sea.typical_length / 2
        top = 1.08 * depth + (self.height or 0)
        down = max(self.reach, min(half_wave / 2, 2 * depth))
        down = min(down, self.setting.bed.thickness + _ROCK_SHOWN * (top + down))
        half_width = float(np.clip(half_wave, top + down, _WIDEST * (top + down)))
        half_width = max(half_width, self.least_width / 2)
        return Window(self.middle - half_width, self.middle + half_width, -down, top)

    @property
    def remark(self) -> str:
        if self.height is None:
            return "The still surface is drawn."
        return "" if isinstance(self.setting.sea, SolitarySea) else "The wave is drawn as a sine."

    def water(self) -> Area:
        left, right, bottom, _ = self.window
        x, depth, height = np.linspace(left, right, 401), self._water_depth, self.height or 0
        length = self.setting.sea.typical_length
        if isinstance(self.setting.sea, SolitarySea):
            steepness, _ = solitary_shape(height, depth)
            wave, label = height / np.cosh(steepness * x) ** 2, f"Water, with a solitary wave {height:.3g} m high"
        else:
            wave = height / 2 * np.cos(2 * np.pi * x / length)
            label = f"Water, with waves {height:.3g} m high and {length:.3g} m long" if height else "Water"
        return Area("water", label, [between(x, bottom, depth + wave)])

    def layers(self) -> list[Area]:
        """Draw the layers that can be seen, and any rock."""
        left, right, bottom, _ = self.window
        levels, areas = self.setting.bed.levels, []
        for number, (top, base) in enumerate(pairwise(levels), 1):
            if top > bottom:
                label = soil_label(f"layer.{number}", self.setting.case.layer[number - 1])
                areas.append(Area("soil", label, [rectangle(left, right, max(base, bottom), top)]))
        return areas + [Area("rock", "Rock", [rectangle(left, right, bottom, levels[-1])])] * int(levels[-1] > bottom)

    def view(self) -> SketchView:
        x, depth = self.middle + 0.75 * (self.window.left - self.middle), self._water_depth
        return SketchView("Whole", self.window, [Dimension(f"Depth {depth:g} m", x, x + 1j * depth)])

    @property
    def _water_depth(self) -> float:
        return self.setting.case.water.depth_under_wave


def soil_label(key: str, soil: Material) -> str:
    parts = [key.removeprefix("trench.").removeprefix("mesh.soil.").replace(".", " ").capitalize()]
    if isinstance(soil, Region) and soil.name:
        parts = [soil.name]
    if isinstance(soil, Layer):
        parts.append(f"{soil.thickness:g} m thick" if soil.thickness < np.inf else "infinite")
    if soil.hydraulic_conductivity:
        parts.append(f"k = {soil.hydraulic_conductivity:.3g} m/s")
    return ", ".join(parts)


def liquefied_depths(momentary: Liquefaction | None, built_up: float = 0.0) -> Zones:
    seepage, overburden = momentary.depths if momentary else (0.0, 0.0)
    return {"overburden": overburden, "build-up": built_up, "seepage": seepage}


def zone_label(fill: Fill, depth: float) -> str:
    return f"Liquefied by {fill}, to {depth:.3g} m"


def liquefied_zones(depths: Zones, surface: float, half_width: Callable[[float], float]) -> list[Area]:
    """Draw bands from the level `surface` down to each depth of liquefaction. `half_width` is theirs at a level."""
    areas = []
    for fill, depth in depths.items():
        if depth:
            z = np.linspace(surface, surface - depth, 30)
            x = np.array([half_width(each) for each in z])
            areas.append(Area(fill, zone_label(fill, depth), [np.concatenate([x + 1j * z, np.flip(-x + 1j * z)])]))
    return areas


def level_bed_sketch(setting: WaveOnBed, depths: Zones) -> Sketch:
    deepest = max(depths.values())
    backdrop = Backdrop(setting, setting.incident.height, reach=1.5 * deepest)
    zones = liquefied_zones(depths, 0, lambda z: backdrop.window.right)
    views = [backdrop.view()]
    if 0 < deepest < -backdrop.window.bottom / 4:
        views.append(SketchView("Near the bed", Window(-4 * deepest, 4 * deepest, -1.5 * deepest, deepest / 2)))
    caption = f"{backdrop.remark} {DEEPEST_AT_ANY_TIME if zones else ''}".strip()
    return Sketch(caption, [backdrop.water(), *backdrop.layers(), *zones], views)
