"""The inputs of a case, one class for each table of a case file."""

from mudline.model.beam.fatigue import Fatigue
from mudline.model.beam.span import Operation, Route, Span
from mudline.model.bed.soil import Layer, LayerBase, Material
from mudline.model.case import Case
from mudline.model.errors import ConvergenceError, InputError, MudlineError
from mudline.model.pier.pier import Pier
from mudline.model.pipe.pipe import Burial, Coating, InnerPipe, Pipe
from mudline.model.pipe.section import Mesh, MeshGroups, Trench
from mudline.model.section.tables import Body, Region
from mudline.model.settings import Output, Report, Solver
from mudline.model.waves.tables import UpperLayer, Water, Wave

__all__ = [
    "Body",
    "Burial",
    "Case",
    "Coating",
    "ConvergenceError",
    "Fatigue",
    "InnerPipe",
    "InputError",
    "Layer",
    "LayerBase",
    "Material",
    "Mesh",
    "MeshGroups",
    "MudlineError",
    "Operation",
    "Output",
    "Pier",
    "Pipe",
    "Region",
    "Report",
    "Route",
    "Solver",
    "Span",
    "Trench",
    "UpperLayer",
    "Water",
    "Wave",
]
