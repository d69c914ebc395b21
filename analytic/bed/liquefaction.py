"""How deep a wave liquefies the bed for a moment, by two criteria (Qi et al. 2016, section 3)."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from mudline.analytic.bed.pressure_profile import PressureProfile
from mudline.model.arrays import Array
from mudline.model.bed.ground import Overburden

Pick = Callable[[Array], Array]  # from a transfer to its value at the instant of interest, or at its own peak
_STRIDE = 4  # knots between the depths that are tried
_MOST_VALUES = 500_000  # of a transfer, at a time


def seepage_depth(profile: PressureProfile, overburden: Overburden, pick: Pick) -> float:
    """Return the bottom of the zone outside clay, starting at the bed, in which dp/dy ≥ γ' (Qi et al. 2016, eq. 11)."""
    for layer, (depths, excess) in enumerate(_gradient_excess(profile, overburden, pick)):
        if layer in overburden.clay_layers:
            return float(depths[0])
        holds = np.flatnonzero(excess(depths) < 0)
        if not len(holds):
            continue
        if not holds[0]:
            return float(depths[0])
        top, bottom = depths[holds[0] - 1], depths[holds[0]]
        # Far below the boundary layer the table's gradient is too rough. Newton's steps on the fields mend the depth.
        y, step = np.array([_crossing(excess, top, bottom)]), 1e-4 * (bottom - top)
        slope = (excess(y + step) - excess(y - step)) / (2 * step)
        for _ in range(2):
            _, of_waves = profile.untabulated(y, layer)
            miss = _picked(profile, pick, of_waves) + profile.steady(y, 1) - overburden.unit_weight(layer, y)
            y = np.clip(y - miss / slope, top, bottom) if slope < 0 else y
        return float(y[0])
    return profile.depth


def steep_depths(profile: PressureProfile, overburden: Overburden, pick: Pick) -> Array:
    """Return the tried depths outside clay at which dp/dy ≥ γ', whether or not they join the zone at the bed."""
    by_layer = enumerate(_gradient_excess(profile, overburden, pick))
    steep = [depths[excess(depths) >= 0] for layer, (depths, excess) in by_layer if layer not in overburden.clay_layers]
    return np.concatenate([np.zeros(0), *steep])


def overburden_depth(profile: PressureProfile, overburden: Overburden, pick: Pick) -> float:
    """Return the greatest depth outside clay at which p(y) − p(0) exceeds the soil's weight: the older criterion."""

    def excess(y: Array) -> Array:
        lift: Array = _picked(profile, pick, profile.pressure(y) - profile.pressure(0)) + profile.steady(y)
        return lift / overburden.stress(y) - 1

    for layer in reversed(range(len(profile.knots))):
        if layer in overburden.clay_layers:
            continue
        depths = _tried(profile.knots[layer])
        depths[0] = depths[0] or 1e-6 * depths[1]
        lifted = np.flatnonzero(excess(depths) > 0)
        if len(lifted):
            last = lifted[-1]
            return float(depths[-1]) if last == len(depths) - 1 else _crossing(excess, depths[last], depths[last + 1])
    return 0.0


def _gradient_excess(profile: PressureProfile, overburden: Overburden, pick: Pick) -> Iterator[tuple[Array, Pick]]:
    """Yield for each layer the depths to try, and dp/dy − γ' as a function of depth."""
    for layer, knots in enumerate(profile.knots):

        def excess(y: Array, layer: int = layer) -> Array:
            gradient: Array = _picked(profile, pick, profile.layers[layer](y, 1)) + profile.steady(y, 1)
            return np.asarray(gradient - overburden.unit_weight(layer, y))

        yield _tried(knots), excess


def _tried(knots: Array) -> Array:
    return np.append(knots[:-1:_STRIDE], knots[-1])


def _picked(profile: PressureProfile, pick: Pick, values: Array) -> Array:
    harmonics = profile.weights.shape[1]
    parts = np.array_split(values, min(len(values), 1 + len(values) * harmonics // _MOST_VALUES))
    return np.concatenate([pick(part @ profile.weights) for part in parts])


def _crossing(excess: Pick, top: float, bottom: float) -> float:
    return float(scipy.optimize.brentq(lambda y: excess(np.array([y]))[0], top, bottom, xtol=1e-9 * bottom))
