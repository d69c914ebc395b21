"""OpenGeoSys on its published benchmark of a standing wave over a seabed.

As published: a box 200 m by 100 m, 24 by 56 quadratic cells, and 80 backward-Euler steps of 0.25 s.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

WAVENUMBER, FREQUENCY, AMPLITUDE = 2 * np.pi / 100, 2 * np.pi / 10, 1e4
PEAK_STEP = 50


def seconds_and_error(folder: Path) -> tuple[float, float]:
    """The whole process of the solver, without meshing, and its largest error in p / p0 at the second peak."""
    _write_meshes(folder)
    (folder / "bed.prj").write_text(_project())
    start = time.perf_counter()
    _call(folder, "ogs", "bed.prj")
    seconds, reader = time.perf_counter() - start, vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / f"step_{PEAK_STEP}.vtu"))
    reader.Update()
    x, z, _ = vtk_to_numpy(reader.GetOutput().GetPoints().GetData()).T
    solved = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("pressure_interpolated")) / AMPLITUDE
    return seconds, float(np.abs(solved - np.exp(WAVENUMBER * z) * np.cos(WAVENUMBER * x)).max())


def _call(folder: Path, program: str, *arguments: str) -> None:
    command = [Path(sys.executable).parent / program, *arguments]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, env=os.environ | {"OMP_NUM_THREADS": "1"})


def _write_meshes(folder: Path) -> None:
    depths = np.append(50 * (1.07 ** np.arange(44) - 1) / (1.07**44 - 1), np.linspace(50, 100, 13))
    z = -np.sort(np.append(depths, (depths[1:] + depths[:-1]) / 2))[::-1]
    points = np.array([(x, level, 0) for level in z for x in np.linspace(0, 200, 49)])
    number = np.arange(len(points)).reshape(len(z), -1)
    nine = [0, 2, 8, 6, 1, 5, 7, 3, 4]  # VTK's order, of a block of 3 by 3 nodes
    cells = [
        number[row : row + 3, column : column + 3].ravel()[nine]
        for row in range(0, len(z) - 1, 2)
        for column in range(0, 48, 2)
    ]
    meshio.write_points_cells(folder / "soil.vtu", points, [("quad9", np.array(cells))])
    edges = {"rock": number[0], "bed": number[-1], "west": number[:, 0], "east": number[:, -1]}
    for name, nodes in edges.items():
        lines = np.arange(0, len(nodes) - 1, 2)[:, None] + [0, 2, 1]
        meshio.write_points_cells(folder / f"{name}.vtu", points[nodes], [("line3", lines)])
    _call(folder, "identifySubdomains", "-f", "-m", "soil.vtu", "--", *(f"{name}.vtu" for name in edges))


def _tags(**values: object) -> str:
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())


def _properties(**values: float) -> str:
    return _tags(
        properties="".join(
            _tags(property=_tags(name=name, type="Constant", value=value)) for name, value in values.items()
        )
    )


def _variable(name: str, order: int, start: str, conditions: list[tuple[str, str, int, str]]) -> str:
    each = (
        _tags(boundary_condition=_tags(mesh=m, type=kind, component=c, parameter=p)) for m, kind, c, p in conditions
    )
    return _tags(
        process_variable=_tags(
            name=name, components=order, order=order, initial_condition=start, boundary_conditions="".join(each)
        )
    )


def _project() -> str:
    load = f"{AMPLITUDE}*cos({WAVENUMBER}*x)*sin({FREQUENCY}*t)"
    skeleton = _tags(type="LinearElasticIsotropic", youngs_modulus="modulus", poissons_ratio="nil")
    process = _tags(name="biot", type="HYDRO_MECHANICS", integration_order=3, constitutive_relation=skeleton)
    process += _tags(process_variables=_tags(displacement="u", pressure="p"), specific_body_force="0 0")
    water = _tags(phase=_tags(type="AqueousLiquid") + _properties(density=1000, viscosity=1.3e-3))
    grains = _tags(phase=_tags(type="Solid") + _properties(density=2650))
    soil = _properties(permeability=1e-11, porosity=0.4, biot_coefficient=1, reference_temperature=283.15)
    steps = _tags(type="FixedTimeStepping", t_initial=0, t_end=20, timesteps=_tags(pair=_tags(repeat=80, delta_t=0.25)))
    stop = _tags(type="PerComponentDeltaX", norm_type="NORM2", abstols="0.1 1e-8 1e-8")
    stepping = _tags(
        nonlinear_solver="newton",
        convergence_criterion=stop,
        time_discretization=_tags(type="BackwardEuler"),
        time_stepping=steps,
    )
    output = _tags(
        type="VTK",
        prefix="step",
        suffix="_{:timestep}",
        timesteps=_tags(pair=_tags(repeat=8, each_steps=10)),
        variables=_tags(variable="pressure_interpolated"),
    )
    parameters = [
        _tags(name=name, type="Constant", values=value)
        for name, value in (("modulus", 2e5), ("nil", 0), ("still", "0 0"))
    ]
    parameters += [
        _tags(name=name, type="Function", expression=sign + load) for name, sign in (("pore", ""), ("traction", "-"))
    ]
    rollers = [("west", "Dirichlet", 0, "nil"), ("east", "Dirichlet", 0, "nil"), ("rock", "Dirichlet", 1, "nil")]
    body = _tags(
        meshes="".join(_tags(mesh=f"{name}.vtu") for name in ("soil", "rock", "bed", "west", "east")),
        processes=_tags(process=process),
        media=_tags(medium=_tags(phases=water + grains) + soil),
        time_loop=_tags(processes=f'<process ref="biot">{stepping}</process>', output=output),
        parameters="".join(_tags(parameter=each) for each in parameters),
        process_variables=_variable("u", 2, "still", [*rollers, ("bed", "Neumann", 1, "traction")])
        + _variable("p", 1, "nil", [("bed", "Dirichlet", 0, "pore")]),
        nonlinear_solvers=_tags(
            nonlinear_solver=_tags(name="newton", type="Newton", max_iter=50, linear_solver="direct")
        ),
        linear_solvers=_tags(linear_solver=_tags(name="direct", eigen=_tags(solver_type="SparseLU", scaling="true"))),
    )
    return _tags(OpenGeoSysProject=body)
