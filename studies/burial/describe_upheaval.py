"""The results and sentences on upheaval, and the keys that it reads."""

import math

from mudline.analytic.pipe.hump import palmer_download
from mudline.analytic.pipe.weight import weight_keys
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Caution, ClosedForm, Fact, Finding, Notes, Solved
from mudline.studies.burial.pipe_site import PipeSite
from mudline.studies.burial.still_water import Covers

_OF_SOIL = ("submerged_unit_weight", "friction_angle", "cohesion", "undrained_strength")


def upheaval_notes(solution: Covers) -> Notes:
    site, found = solution.site, solution.against_upheaval
    if site.upheaval is None or found is None:
        return []
    upheaval, hump, rules = site.upheaval, site.upheaval.hump, site.rules
    angle = math.radians(upheaval.soils[-1].friction_angles[0, 0])
    factor = (1 - math.sin(angle)) * math.tan(angle) if rules.uplift_factor is None else rules.uplift_factor
    notes: Notes = [
        Solved("upheaval_download", *upheaval.download),
        Solved("critical_cover_upheaval", site.from_bed(found.cover), None if found.cover is None else found.error),
        ClosedForm("upheaval_download", palmer_download(hump)),
        Fact("compression", "N", hump.compression),
        Fact("imperfection_height", "m", hump.height),
        Fact("mobilisation", "m", hump.mobilisation),
        Fact("uplift_factor", "", factor),
        Finding(
            f"A compression of {hump.compression / 1e3:.0f} kN on a hump of {hump.height:g} m needs a download of "
            f"{upheaval.download.value:.0f} N/m, of which the pipe's weight gives {hump.weight:.0f}. The top soil's "
            f"uplift factor is {factor:.2f}."
        ),
        Finding(f"The design curve of Palmer et al. (1990) gives {palmer_download(hump):.0f} N/m."),
        Assumption("The pipe is an elastic beam that was laid over a prop, and no feed-in relieves its compression."),
    ]
    if rules.imperfection_height is None:
        notes.append(
            Caution(
                f"burial.imperfection_height is not given, so required_cover allows for a hump of {hump.height:g} m."
            )
        )
    if rules.safety_factor == 1:
        notes.append(Caution("Upheaval is a limit point with no reserve, and burial.safety_factor is 1. Set a factor."))
    if site.case.operation and not site.case.operation.laid_contents_density:
        notes.append(
            Assumption("The pipe was laid empty, which makes the hump longest and is the least safe assumption.")
        )
    if upheaval.clays:
        notes.append(
            Assumption(
                "Clay resists by the lesser of its undrained and drained strength. Give a backfill's remoulded "
                "strength."
            )
        )
    return notes


def burial_keys(site: PipeSite) -> set[str]:
    """Return the keys that the pipe's weight, the rules and the upheaval have read."""
    keys = {"burial.criterion", "burial.safety_factor", "burial.scour_allowance"} | weight_keys(site.pipe)
    if site.case.operation:
        keys |= {"operation.pressure", "operation.temperature_rise", "burial.tension"}
        keys |= {f"pipe.{key}" for key in ("wall_thickness", "youngs_modulus", "poisson_ratio", "thermal_expansion")}
    if site.upheaval:
        keys |= {"burial", "operation", "pipe.allowable_stress", "pipe.coating.youngs_modulus", "pipe.contents_density"}
    return keys


def still_water_keys(case: Case, site: PipeSite) -> set[str]:
    of_soils = {f"layer.{key}" for key in (*_OF_SOIL, "thickness")}
    of_trench = {f"trench.{key}" for key in ("depth", "base_width", "side_slope", "backfill_thickness")}
    return burial_keys(site) | of_soils | of_trench | {"pipe.cover", "pipe.diameter", "water.density", "water.depth"}
