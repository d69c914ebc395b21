"""A scene as a still `.vtu` and a `.pvd` animation."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Scene
from mudline.writers.vtu import GridWriter

_BITS_KEPT = 12


def write_scene(scene: Scene, folder: Path) -> None:
    GridWriter(scene).write(scene.still, folder / f"{scene.name}.vtu")
    if not scene.times:
        return
    (folder / "frames").mkdir(exist_ok=True)
    writer = GridWriter(scene, place_type="<f4")
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, (time, fields) in enumerate(zip(scene.times, scene.frames(), strict=True)):
        progress.report("Animating", number, len(scene.times))
        name = f"frames/{scene.name}_{number:03d}.vtu"
        writer.write({key: _rounded(values) for key, values in fields.items()}, folder / name)
        ElementTree.SubElement(collection, "DataSet", timestep=f"{time:.9g}", part="0", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / f"{scene.name}.pvd", encoding="utf-8", xml_declaration=True)


def _rounded(values: Array) -> Array:
    """To about four digits, which is all that an animation shows, and compresses far better."""
    fraction, exponent = np.frexp(values.astype(np.float32))
    return np.asarray(np.ldexp(np.round(fraction * 2**_BITS_KEPT), exponent - _BITS_KEPT))
