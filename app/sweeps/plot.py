"""The plot of a sweep."""

import numpy as np

from mudline.meshes.revolved import as_triangles, grid_quads
from mudline.model.arrays import Array
from mudline.model.exhibits import Chart, Curve, Drawing, Panel, Picture
from mudline.sweeps.journal import Row

_MOST_PANELS = 4


def sweep_figure(table: list[Row], keys: list[str], units: dict[str, str]) -> Chart | Drawing | None:
    """Lines for one varied number, and contours for a grid of two. A profile is shown at its first depth."""

    def column(key: str) -> Array:
        values = [row.get(key) for row in table]
        firsts = [value[0] if isinstance(value, list) and value else value for value in values]
        return np.array([value if type(value) in (int, float) else np.nan for value in firsts])

    axes = [column(key) for key in keys]
    results = [
        key
        for key in table[0]
        if key in units and key not in keys and not key.startswith("bed_pressure") and not key.endswith("_min")
    ]
    results = [key for key in results if len(np.unique(column(key)[np.isfinite(column(key))])) > 1][:_MOST_PANELS]
    if not results or len(axes) > 2 or not all(np.isfinite(axis).all() and np.ptp(axis) for axis in axes):
        return None
    order, logarithmic = np.lexsort(axes[::-1]), [axis.min() > 0 and axis.max() > 50 * axis.min() for axis in axes]
    if len(axes) == 1:
        panels = []
        for key in results:
            curves = [Curve(key, units[key], column(key)[order], "Finite elements")]
            if np.isfinite(exact := column(f"analytic.{key}")).any():
                curves.append(Curve(f"analytic.{key}", units[key], exact[order], "Closed form", "dashed"))
            panels.append(Panel(key, curves))
        axis = Curve(keys[0], units.get(keys[0], ""), axes[0][order], keys[0])
        return Chart("sweep", "", "", axis, panels, logarithmic="x" if logarithmic[0] else "")
    shape = [len(np.unique(axis)) for axis in axes]
    if shape[0] * shape[1] != len(table):
        return None
    points = np.array([np.log10(axis) if log else axis for axis, log in zip(axes, logarithmic, strict=True)])[:, order]
    across, up = (
        ("log10 of " if log else "") + f"{key} ({units.get(key) or '-'})"
        for key, log in zip(keys, logarithmic, strict=True)
    )
    window, pictures = (points[0].min(), points[0].max(), points[1].min(), points[1].max()), []
    for key in results[:2]:
        values, triangles = column(key)[order], as_triangles(grid_quads(*shape))
        if len(whole := triangles[np.isfinite(values[triangles]).all(axis=1)]):
            pictures.append(
                Picture(
                    "", points, whole, np.nan_to_num(values), key, units[key], window, axes=(across, up), to_scale=False
                )
            )
    return Drawing("sweep", "", "", pictures) if pictures else None
