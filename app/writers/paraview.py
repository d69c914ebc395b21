"""A scene as a still `.vtu` and a `.pvd` animation."""

from pathlib import Path
from xml.etree import ElementTree

from mudline.model import progress
from mudline.model.outcome.exhibits import Scene
from mudline.writers.vtu import GridWriter


def write_scene(scene: Scene, folder: Path) -> None:
    writer = GridWriter(scene)
    writer.write(scene.still, folder / f"{scene.name}.vtu")
    if not scene.times:
        return
    (folder / "frames").mkdir(exist_ok=True)
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, (time, fields) in enumerate(zip(scene.times, scene.frames(), strict=True)):
        progress.report("Animating", number, len(scene.times))
        name = f"frames/{scene.name}_{number:03d}.vtu"
        writer.write(fields, folder / name)
        ElementTree.SubElement(collection, "DataSet", timestep=f"{time:.9g}", part="0", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / f"{scene.name}.pvd", encoding="utf-8", xml_declaration=True)
