"""The inputs of a case, one class for each table of a case file."""

from mudline.model.case import Case
from mudline.model.errors import ConvergenceError, InputError, MudlineError
from mudline.model.pier import Pier
from mudline.model.pipe import Coating, InnerPipe, Pipe
from mudline.model.section import Mesh, MeshGroups, Trench
from mudline.model.settings import Output, Solver
from mudline.model.soil import Layer, Material
from mudline.model.span import Route, Span
from mudline.model.water import UpperLayer, Water
from mudline.model.wave import Wave

__all__ = [
    "Case",
    "Coating",
    "ConvergenceError",
    "InnerPipe",
    "InputError",
    "Layer",
    "Material",
    "Mesh",
    "MeshGroups",
    "MudlineError",
    "Output",
    "Pier",
    "Pipe",
    "Route",
    "Solver",
    "Span",
    "Trench",
    "UpperLayer",
    "Water",
    "Wave",
]
