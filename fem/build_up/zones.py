"""Where a built-up pressure is high in a section. Between neighbouring nodes it is taken as linear."""

from bisect import bisect_left

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from mudline.fem.build_up.section import BuildUpSection
from mudline.fem.build_up.stepping import LIQUEFIED
from mudline.model.arrays import Array

_RATIOS = np.linspace(0, 1, 4001)


def largest_across(section: BuildUpSection, pressure: Array, half_width: float, levels: Array) -> Array:
    """Return the largest pressure within `half_width` of the axis, at each of these levels."""
    pairs = section.neighbours[:, (np.abs(section.x[section.neighbours]) <= half_width).any(axis=0)]
    largest = []
    for level in levels.tolist():
        crossing, shares = _crossings(pairs, section.z - level)
        x, at_level = ((shares * values[crossing]).sum(axis=0) for values in (section.x, pressure))
        largest.append(at_level[np.abs(x) <= half_width].max(initial=0))
    return np.array(largest)


def ratio_from_wall_to_bed(section: BuildUpSection, pressure: Array, reach: float) -> float:
    """Return the highest P/σ0' for which one zone of at least that joins the wall to within `reach` of the bed."""
    ratio, below_reach = section.bed.ratio(pressure), _depths(section) - reach
    crossing, shares = _crossings(section.neighbours, below_reach)
    at_reach, cap = ((shares * values[crossing]).sum(axis=0) for values in (pressure, section.bed.cap))
    near_bed = np.where(below_reach <= 0, ratio, 0)  # the ratio that each node can carry on to that reach
    np.maximum.at(near_bed, np.where(below_reach[crossing[0]] > 0, *crossing), at_reach / cap)

    def is_cut_off(least_ratio: float) -> bool:
        inside = ratio >= least_ratio
        joined = section.neighbours[:, inside[section.neighbours].all(axis=0)]
        _, zone = connected_components(coo_matrix((np.ones(joined.shape[1]), joined), (len(ratio),) * 2), False)
        return not np.isin(zone[inside & section.on_wall], zone[inside & (near_bed >= least_ratio)]).any()

    return float(_RATIOS[max(bisect_left(_RATIOS.tolist(), True, key=is_cut_off) - 1, 0)])


def deepest_liquefied(section: BuildUpSection, pressure: Array, left: float, right: float) -> tuple[float, float]:
    """Return the depth of the deepest liquefied node between two places, and the step to the next."""
    is_liquefied = (section.bed.ratio(pressure) >= LIQUEFIED) & (left <= section.x) & (section.x <= right)
    if not is_liquefied.any():
        return 0.0, 0.0
    depths = _depths(section)
    deepest = np.where(is_liquefied, depths, -np.inf).argmax()
    beside_it = section.neighbours[:, (section.neighbours == deepest).any(axis=0)]
    return float(depths[deepest]), float(depths[beside_it].max() - depths[deepest])


def _depths(section: BuildUpSection) -> Array:
    """Return each node's depth below the seabed on its own vertical."""
    x, z = section.x[section.bed.drained], section.z[section.bed.drained]
    left_to_right = np.argsort(x)
    return np.asarray(np.interp(section.x, x[left_to_right], z[left_to_right]) - section.z)


def _crossings(pairs: Array, height: Array) -> tuple[Array, Array]:
    """Return the pairs of nodes between which a height passes zero, and each node's share in that place."""
    crossing = pairs[:, (height[pairs[0]] > 0) != (height[pairs[1]] > 0)]
    first, second = height[crossing]
    return crossing, np.array([second, -first]) / (second - first)
