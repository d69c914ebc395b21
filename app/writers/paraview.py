"""Write a scene for ParaView, as a still `.vtu` file and a `.pvd` animation.

The `.vtu` is written here, since meshio names no components or units.
"""

import base64
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from isal import isal_zlib

from mudline.model import progress
from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import Scene, component_names

_BY_ENDING = {
    "phase": "deg",
    "pressure": "Pa",
    "stress": "Pa",
    "velocity": "m/s",
    "moment": "N m",
    "displacement": "m",
    "elevation": "m",
    "level": "m",
    "mode": "m",
}
_BITS_KEPT = 12
_CELL_TYPES = {"line": 3, "triangle": 5, "quad": 9, "hexahedron": 12}
_NUMBER_TYPES = {"<f4": "Float32", "<f8": "Float64", "<i4": "Int32", "|u1": "UInt8"}
_BLOCK = 2**20  # bytes that are compressed together


def field_unit(name: str) -> str:
    """Return a field's unit, which is empty for a ratio, a flag or the number of a region."""
    quantity = re.sub("_(amplitude|real|imag|std)$", "", name).rstrip("_0123456789")
    return _BY_ENDING.get(quantity.rpartition("_")[2], "")


def write_scene(scene: Scene, folder: Path, note_frame: Callable[[dict[str, Array]], None]) -> None:
    """Write a scene's files, and hand each frame to `note_frame`, or the still if there are none."""
    GridWriter(scene).write(scene.still, folder / f"{scene.name}.vtu")
    if not scene.times:
        note_frame(scene.still)
        return
    (folder / "frames").mkdir(exist_ok=True)
    writer = GridWriter(scene, place_type="<f4")
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, (time, fields) in enumerate(zip(scene.times, scene.frames(), strict=True)):
        progress.report("Animating", number, len(scene.times))
        note_frame(fields)
        name = f"frames/{scene.name}_{number:03d}.vtu"
        writer.write({key: _rounded(values) for key, values in fields.items()}, folder / name)
        ElementTree.SubElement(collection, "DataSet", timestep=f"{time:.9g}", part="0", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / f"{scene.name}.pvd", encoding="utf-8", xml_declaration=True)


def _rounded(values: Array) -> Array:
    """Round values to about four digits, which is all that an animation shows, and compresses far better."""
    fraction, exponent = np.frexp(values.astype(np.float32))
    return np.asarray(np.ldexp(np.round(fraction * 2**_BITS_KEPT), exponent - _BITS_KEPT))


class GridWriter:
    """A writer of one scene's grid with any fields on it. What the files share is compressed only once."""

    def __init__(self, scene: Scene, place_type: str = "<f8") -> None:
        self._axes, grid = scene.axes, scene.grid
        counts = [len(cells) for cells in grid.cells.values()]
        corners = np.repeat([cells.shape[1] for cells in grid.cells.values()], counts)
        connectivity = np.concatenate([cells.ravel() for cells in grid.cells.values()])
        types = np.repeat([_CELL_TYPES[kind] for kind in grid.cells], counts)
        cell_fields = {name: np.concatenate(blocks).astype("<i4") for name, blocks in scene.cell_fields.items()}
        self._sizes = f'NumberOfPoints="{len(grid.points)}" NumberOfCells="{sum(counts)}"'
        self._shared = "\n".join(
            [
                f"<Points>{_data_array('points', grid.points.astype(place_type), unit='m')}</Points>",
                "<Cells>",
                _data_array("connectivity", connectivity.astype("<i4")),
                _data_array("offsets", corners.cumsum().astype("<i4")),
                _data_array("types", types.astype("u1")),
                "</Cells>",
                f"<CellData>{''.join(_data_array(*field) for field in cell_fields.items())}</CellData>",
            ]
        )

    def write(self, fields: dict[str, Array], path: Path) -> None:
        """Write the fields. The first of one component is the one that ParaView shows."""
        scalars = [name for name, values in fields.items() if values.ndim == 1]
        units = {"coordinates": "m"} | {name: field_unit(name) for name in fields if field_unit(name)}
        lines = [
            '<?xml version="1.0"?>',
            '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" '
            'compressor="vtkZLibDataCompressor">',
            "<UnstructuredGrid>",
            "<FieldData>",
            *(_remark(f"{name} [{unit}]") for name, unit in units.items()),
            "</FieldData>",
            f"<Piece {self._sizes}>",
            f'<PointData Scalars="{scalars[0]}">' if scalars else "<PointData>",
            *(self._point_field(name, values) for name, values in fields.items()),
            "</PointData>",
            self._shared,
            "</Piece></UnstructuredGrid></VTKFile>",
        ]
        path.write_text("\n".join(lines) + "\n", encoding="ascii")

    def _point_field(self, name: str, values: Array) -> str:
        components = component_names(self._axes, values.shape[1]) if values.ndim == 2 else []
        return _data_array(name, values.astype("<f4"), components, field_unit(name))


def _remark(text: str) -> str:
    """Make a remark that ParaView lists in its Information tab."""
    return f'<DataArray type="UInt8" Name="{text}" NumberOfTuples="1" format="ascii">1</DataArray>'


def _data_array(name: str, values: Array, components: Sequence[str] = (), unit: str = "") -> str:
    attributes = f'type="{_NUMBER_TYPES[values.dtype.str]}" Name="{name}" format="binary"'
    if values.ndim == 2:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
    attributes += "".join(f' ComponentName{number}="{each}"' for number, each in enumerate(components))
    label = f'<InformationKey name="UNITS_LABEL" location="vtkDataArray">{unit}</InformationKey>' if unit else ""
    return f"<DataArray {attributes}>\n{_encoded(values.tobytes())}\n{label}</DataArray>"


def _encoded(content: bytes) -> str:
    """Compress data into a header of the blocks' number and sizes, and then the blocks."""
    blocks = [isal_zlib.compress(content[start : start + _BLOCK]) for start in range(0, len(content), _BLOCK)]
    last = len(content) - _BLOCK * (len(blocks) - 1)
    header = np.array([len(blocks), _BLOCK, last, *map(len, blocks)], "<u4")
    return (base64.b64encode(header.tobytes()) + base64.b64encode(b"".join(blocks))).decode()
