"""Write a run's scenes with `view.py`, a script that opens them in ParaView on the right picture."""

import math
import pprint
import re
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from mudline.digits import readable
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Grid, Scene
from mudline.writers.paraview import field_unit, write_scene

_WARP = 0.03  # the largest displacement, as a share of the height in view
_FEWEST_TICKS = 4
_LONG = 7200  # s
_ZONES = ("liquefied_residual", "liquefied")
_LABELS = {"residual_ratio": "Built-up pressure over mean effective stress"}
_SLENDER = 4  # the most length in view for each unit of height. A beam's heights are stretched to that


class _Ranges:
    """The least and the greatest value of each field over all frames, within the box that is framed."""

    def __init__(self, scene: Scene, box: Array) -> None:
        self._in_view = np.all((scene.grid.points >= box[0]) & (scene.grid.points <= box[1]), axis=1)
        if not self._in_view.any():
            self._in_view[:] = True
        self.least: dict[str, float] = {}
        self.greatest: dict[str, float] = {}  # of a vector, its length
        self.colour, self.zone = scene.coloured_by, ""

    def note(self, fields: dict[str, Array]) -> None:
        self.colour = self.colour or next((name for name, values in fields.items() if values.ndim == 1), "")
        self.zone = next((name for name in _ZONES if name in fields and fields[name][self._in_view].any()), self.zone)
        for name in {self.colour, "displacement", "seepage_velocity", "seepage_velocity_real"} & fields.keys():
            values = fields[name][self._in_view]
            # The flow is singular at a corner, so its scale leaves out the few greatest.
            sizes = values if values.ndim == 1 else np.linalg.norm(values, axis=1)
            greatest = np.quantile(sizes, 0.97) if name.startswith("seepage_velocity") else np.nanmax(sizes)
            self.least[name] = min(self.least.get(name, math.inf), float(np.nanmin(sizes)))
            self.greatest[name] = max(self.greatest.get(name, -math.inf), float(greatest))


def write_with_view(scenes: Sequence[Scene], title: str, folder: Path) -> None:
    """Write the scenes' files and the script. The first scene sets the camera, the colours and the time."""
    main = scenes[0]
    box = (
        main.focus if main.focus is not None else np.array([main.grid.points.min(axis=0), main.grid.points.max(axis=0)])
    )
    for line in (line for scene in scenes if scene.shown_as == "ground" for line in scene.outlines):
        box = box.copy()
        box[0, 2] = line[(line[:, 0] >= box[0, 0]) & (line[:, 0] <= box[1, 0]), 1].min(initial=box[0, 2])
    ranges = [_Ranges(scene, box) for scene in scenes]
    for scene, own in zip(scenes, ranges, strict=True):
        write_scene(scene, folder, own.note)

    is_plane = not main.grid.points[:, 2].any()
    if outlines := [line for scene in scenes for line in scene.outlines]:
        write_scene(_outline_scene(outlines, main.grid, is_plane), folder, lambda fields: None)
    length, height = np.ptp(box, axis=0)[[0, 1 if is_plane else 2]]
    solids = [own for scene, own in zip(scenes, ranges, strict=True) if scene.shown_as in ("field", "body")]
    moved = max(own.greatest.get("displacement", 0) for own in solids)
    settings = {
        "title": _as_text(title),
        "parts": [_part(scene, own) for scene, own in zip(scenes, ranges, strict=True)],
        "box": box.tolist(),
        "is_plane": is_plane,
        "is_cut": "hexahedron" in main.grid.cells,
        "stretch": 1.0 if is_plane else _round_below(max(length / (_SLENDER * height), 1)),
        "time": float(main.instant) if main.times else None,
        "ticks": _ticks(*box[:, 0]),
        "clock": _clock(main),
        "has_outlines": bool(outlines),
        "zone": ranges[0].zone if is_plane else "",
        "colour": _colour_scale(ranges[0], ", at any time" if main.times else ""),
        "warp": _round_below(_WARP * height / moved) if moved else 0.0,
        "arrows": _arrows(main, ranges[0], box),
    }
    script = resources.files(__package__).joinpath("view_script.txt").read_text(encoding="utf-8")
    # Python reads escapes back as the same text, whatever the encoding that ParaView opens the script with.
    literal = pprint.pformat(settings, width=110, sort_dicts=False).encode("ascii", "backslashreplace").decode()
    (folder / "view.py").write_text(script.replace("VIEW = {}", f"VIEW = {literal}"), encoding="ascii")


def _outline_scene(lines: list[Array], soil: Grid, is_plane: bool) -> Scene:
    x, z = np.vstack(lines).T
    points = np.column_stack([x, z, 0 * x] if is_plane else [x, 0 * x, z])
    starts = np.delete(np.arange(len(x)), np.cumsum([len(line) for line in lines]) - 1)
    if is_plane:  # an interface may lie below what is shown
        starts = starts[z[starts] >= soil.points[:, 1].min() - 1e-6]
    return Scene(
        "outlines",
        Grid(points, {"line": np.column_stack([starts, starts + 1])}),
        cell_fields={"part": [1 + 0 * starts]},
    )


def _ticks(low: float, high: float) -> list[float]:
    step = _round_below((high - low) / _FEWEST_TICKS)
    return [round(n * step, 9) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _clock(scene: Scene) -> list[Any]:
    """Return the unit in which to show the time, and how many of it make a second."""
    return ["h", 1 / 3600] if scene.times and scene.times[-1] > _LONG else ["s", 1.0]


def _part(scene: Scene, ranges: _Ranges) -> dict[str, Any]:
    file = f"{scene.name}.{'pvd' if scene.times else 'vtu'}"
    moves = "displacement" in ranges.greatest
    return {"name": scene.name, "file": file, "shown_as": scene.shown_as, "field": ranges.colour, "moves": moves}


def _colour_scale(ranges: _Ranges, when: str) -> dict[str, Any]:
    name = ranges.colour
    least, greatest = ranges.least[name], ranges.greatest[name]
    largest, unit = max(greatest, -least) or 1.0, field_unit(name)
    signed = least < -0.05 * largest
    label = _LABELS.get(name) or name.replace("_std", ", standard deviation").replace("_", " ").capitalize()
    factor, unit = readable(unit, [largest]) if unit else (1.0, "")
    low, high = (
        np.format_float_positional(factor * each if abs(each) > 1e-4 * largest else 0, 3, fractional=False, trim="-")
        for each in (least, greatest)
    )
    return {
        "label": f"{label} ({unit})" if unit else label,
        "factor": factor,
        "range": [-factor * largest * signed, factor * largest],
        "signed": signed,
        "caption": f"{label} in view{when}: {low} to {high} {unit}".strip() + ".",
    }


def _arrows(scene: Scene, of_frames: _Ranges, box: Array) -> dict[str, Any] | None:
    """Choose the flow to draw: that of the frames, or else that of the still file at t = 0."""
    of_still = _Ranges(scene, box)
    of_still.note(scene.still)
    for ranges, field, file in (
        (of_frames, "seepage_velocity", ""),
        (of_still, "seepage_velocity_real", f"{scene.name}.vtu"),
    ):
        if ranges.greatest.get(field):
            return {"file": file, "field": field, "speed": ranges.greatest[field]}
    return None


def _round_below(value: float) -> float:
    """Return the greatest of 1, 2 and 5 times a power of ten that is not above the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((step * power for step in (2, 5) if step * power <= value), default=power)


def _as_text(title: str) -> str:
    """Keep a title from being read as a formula, or as a table's columns, as ParaView reads $...$ and |."""
    return re.sub(r"\s+", " ", title).replace("$", r"\$").replace("|", "/")
