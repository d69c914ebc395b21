"""A scene as a still `.vtu` and a `.pvd` animation."""

from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Scene


def write_scene(scene: Scene, folder: Path) -> None:
    _write_grid(scene, scene.still, folder / f"{scene.name}.vtu")
    if not scene.times:
        return
    (folder / "frames").mkdir(exist_ok=True)
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, (time, fields) in enumerate(zip(scene.times, scene.frames(), strict=True)):
        progress.report("Animating", number, len(scene.times))
        name = f"frames/{scene.name}_{number:03d}.vtu"
        _write_grid(scene, fields, folder / name)
        ElementTree.SubElement(collection, "DataSet", timestep=f"{time:.9g}", part="0", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / f"{scene.name}.pvd", encoding="utf-8", xml_declaration=True)


def _write_grid(scene: Scene, fields: dict[str, Array], path: Path) -> None:
    mesh = meshio.Mesh(
        scene.grid.points,
        [(kind, cells.astype(np.int32)) for kind, cells in scene.grid.cells.items()],
        point_data={name: values.astype(np.float32) for name, values in fields.items()},
        cell_data={name: [block.astype(np.int32) for block in blocks] for name, blocks in scene.cell_fields.items()},
    )
    meshio.write(path, mesh, "vtu")
