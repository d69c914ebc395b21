"""Read a run's files back as other programs would."""

import csv
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FRAME_ROUNDING = 2**-12  # an animation's frames keep twelve bits


def read_vtu(path):
    """The points, and the point and cell arrays by name, through VTK's own reader."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert reader.GetErrorCode() == 0 and grid.GetNumberOfCells() > 0
    parts = (grid.GetPointData(), grid.GetCellData())
    arrays = {
        part.GetArrayName(n): vtk_to_numpy(part.GetArray(n)) for part in parts for n in range(part.GetNumberOfArrays())
    }
    assert all(np.isfinite(values).all() for values in arrays.values())
    return vtk_to_numpy(grid.GetPoints().GetData()), arrays


def read_pvd(path):
    """Each frame's time and file."""
    return [
        (float(frame.get("timestep")), path.parent / frame.get("file"))
        for frame in ElementTree.parse(path).iter("DataSet")
    ]


def read_table(path):
    """Columns by key."""
    with path.open(newline="") as file:
        headings, *rows = csv.reader(file)
    return {name.split()[0]: np.array([float(row[n] or "nan") for row in rows]) for n, name in enumerate(headings)}
