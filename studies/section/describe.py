"""The results and sentences of the `section` analysis."""

import numpy as np

from mudline.fem.section.bodies import OF_A_BODY
from mudline.model.case import Case
from mudline.model.outcome.catalogue import DEPTH_KEYS
from mudline.model.outcome.outcome import Assumption, Caution, ClosedForm, Description, Finding, Headline, Notes
from mudline.studies.bed.describe import discretisation, setting_keys_used, setting_notes, stress_results
from mudline.studies.bed.liquefaction import Depths
from mudline.studies.pipe.describe import scattering_notes
from mudline.studies.pipe.section import keulegan_carpenter_number
from mudline.studies.reporting import force, ignored_keys, listed, results_of, tolerance_missed
from mudline.studies.section.figures import BodiesExhibits
from mudline.studies.section.placement import PlacedBodies, body_name
from mudline.studies.section.solve import SectionResults

_MOST_NAMED = 3
_SIZES_TO_SIDES = 4


def describe(case: Case, solution: SectionResults) -> Description:
    setting, response, solver = solution.setting, solution.response, solution.response.solver
    notes = [
        *_body_results(case, solution),
        *_zone_results(solution),
        *setting_notes(setting, solution.limits),
        *ignored_keys(case, setting_keys_used(setting) | bodies_keys_used(solution.placed) | {"output.points"}),
        *results_of(solution),
        *stress_results(solution.gauges),
        *discretisation(solver.mesh.cell_count, solver.space.order, solver.unknown_count, response.sampling),
        *bodies_notes(solution.placed),
    ]
    if len(of_gauges := response.excess[OF_A_BODY * len(solver.solids) :]):
        notes += tolerance_missed(case, ["point_pressure"], [of_gauges.max()])
    if not any(isinstance(note, Headline) for note in notes):
        notes.append(Headline("The section has no body. Its field is in the figures, and at any of output.points."))
    return Description(notes, BodiesExhibits(solution))


def bodies_keys_used(placed: PlacedBodies) -> set[str]:
    numbers = range(1, len(placed.shapes) + 1)
    of_shapes = {f"body.{number}.{key}" for number in numbers for key in ("name", "diameter", "centre", "corners")}
    return {"mesh", "layer.name", "layer.corners", *(["body"] if placed.setting.bed.deforms else of_shapes)}


def bodies_notes(placed: PlacedBodies) -> Notes:
    """Say how the bodies and the water round them are modelled."""
    setting, solver, bodies = placed.setting, placed.solver, placed.setting.case.body or ()
    notes: Notes = [
        Assumption(
            "Each body is impermeable, bonded to the soil, and without mass. Its loads are those of the water all "
            "round one metre of it, the wave's and the pores'. A free body is carried by the soil."
        )
    ] * bool(bodies)
    for index, distance in placed.sunk.items():
        text = f"{body_name(bodies[index], index)} all but touches a line of the section, which leaves a cusp"
        notes.append(Finding(f"{text}. It is solved {1e3 * distance:.2g} mm further into that line."))
    if any(solid.ring for solid in solver.solids):
        notes.append(
            Assumption(
                "An elastic wall is a thin ring, with no change of pressure inside. Its stress is the wave's alone."
            )
        )
    pierces = any(shape.extremes.imag.max() >= setting.case.water.depth_under_wave for shape in placed.shapes)
    if pierces:
        notes.append(Assumption("A body that passes through the surface is not overtopped, and no wave breaks on it."))
    radii = [
        solid.half_width for solid in solver.solids if solver.water and solid.wall in solver.water.space.mesh.boundary
    ]
    drag = None if pierces or not radii else keulegan_carpenter_number(setting, solver, min(radii))
    return [
        *notes,
        *scattering_notes(setting.sea, solver, drag, "body"),
        *(_of_drawn_mesh(placed) if setting.case.mesh else []),
    ]


def _of_drawn_mesh(placed: PlacedBodies) -> Notes:
    x, bounds = placed.solver.space.trace("sides").position[0], placed.bounds
    nearest = min(bounds.left - x.min(), x.max() - bounds.right)
    needed = _SIZES_TO_SIDES * max(bounds.right - bounds.left, -bounds.bottom)
    notes: Notes = [Assumption("The shapes and the domain are the mesh's, and the error estimate does not cover them.")]
    narrow = (
        f"The mesh is too narrow: its sides come within {nearest:.3g} m of the bodies. Move them to {needed:.2g} m."
    )
    return [*notes, Caution(narrow)] if nearest < needed else notes


def _body_results(case: Case, solution: SectionResults) -> Notes:
    setting, bodies = solution.setting, case.body or ()
    if not bodies:
        return []
    excess = solution.response.excess[: OF_A_BODY * len(bodies)].reshape(len(bodies), -1).max(axis=0)
    notes = tolerance_missed(case, solution.by_body, excess[: len(solution.by_body)])
    lift, push = solution.by_body["body_uplift"].values["max"], setting.sea.largest(solution.of_bodies[:, 1])
    most_lifted = np.sort(np.argsort(-lift)[:_MOST_NAMED]).tolist()
    names = [f'"{body.name}"' if body.name else f"body {number}" for number, body in enumerate(bodies, 1)]
    parts = [
        f"{names[n]} with up to {force(lift[n])}/m, pushing it sideways with {force(push[n])}/m" for n in most_lifted
    ]
    others = " The others are lifted less." * (len(bodies) > _MOST_NAMED)
    text = f"The water lifts {'; and '.join(parts)}.{others} Whether a body stays in place is not checked."
    return [Headline(text), *notes]


def _zone_results(solution: SectionResults) -> Notes:
    if not (solution.zones and (open_bed := solution.open_bed)):
        return [Finding("Liquefaction is not checked: it needs each soil's submerged_unit_weight.")]
    notes = [*results_of(open_bed, prefix="open_bed_")]
    found = []
    for n, (key, criterion, zone) in enumerate(zip(DEPTH_KEYS, Depths._fields, solution.zones, strict=True)):
        depth, _, (x,), _ = zone.deepest
        notes.append(ClosedForm(f"open_bed_{key}", open_bed.exact.depths[n]))
        if depth:
            where = f"at x = {x:.3g} m ({open_bed.depths[n]:.3g} m in the open bed)"
            found.append(f"to {depth:.3g} m by {criterion}, {where}")
    left, right = solution.zones[0].x[[0, -1]]
    how = Assumption(
        f"Liquefaction is momentary. Its depths count from the soil's own surface, and its areas from x = {left:.4g} "
        f"to {right:.4g} m. Soil under a body is not judged, since the body's weight is not known. Nor is clay."
    )
    said = (
        f"The soil liquefies {listed(found)}." if found else "No single wave liquefies the soil beside or over a body."
    )
    return [Headline(said), *notes, how]
