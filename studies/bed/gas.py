"""What a little gas would do to a bed that is given as saturated."""

from mudline.model.bed.soil import Material
from mudline.model.outcome.outcome import Danger, Notes, Solved
from mudline.studies.bed.liquefaction import Depths, liquefaction
from mudline.studies.bed.wave_on_bed import WaveOnBed

_USUAL_SATURATION = 0.98
_GAS_FREE_MODULUS = 1e9  # Pa; a hundredth of a percent of gas halves the 2 GPa of water


def if_it_held_gas(setting: WaveOnBed, saturated: Depths) -> Notes:
    """A warning, with the depths of liquefaction at 98%, if the soil at the bed has no gas: it decides those."""
    case, soils = setting.case, setting.centre_line.soils
    top = next(iter(soils))
    if case.solver.model == "potential" or _has_gas(soils[top]):
        return []
    none_has_gas = not any(map(_has_gas, soils.values()))
    changes: dict[str, float | None] = {}
    for key in soils if none_has_gas else [top]:
        changes |= {f"{key}.fluid_bulk_modulus": None, f"{key}.saturation": _USUAL_SATURATION}
    gassy = WaveOnBed.of(case.with_values(changes), setting.sea)
    assert gassy.centre_line.overburden
    found = liquefaction(gassy, gassy.centre_line.overburden, reach=0)
    depths = found.fine.depths
    if not none_has_gas and all(new <= old for new, old in zip(depths, saturated, strict=True)):
        return []

    subject = "No soil has any gas" if none_has_gas else f"The soil at the bed, {top}, has no gas"
    return [
        Solved("liquefaction_depth_with_gas", depths.seepage, found.errors.seepage),
        Solved("liquefaction_depth_overburden_with_gas", depths.overburden, found.errors.overburden),
        Danger(
            f"{subject}, which is the least safe assumption: real beds often hold a little. At a saturation of 98% the "
            f"bed would liquefy to {depths.seepage:.3g} m by seepage and {depths.overburden:.3g} m by overburden, in "
            f"place of {saturated.seepage:.3g} m and {saturated.overburden:.3g} m. Set {top}.saturation unless it is "
            "known to be 1."
        ),
    ]


def _has_gas(soil: Material) -> bool:
    if soil.fluid_bulk_modulus is not None:
        return soil.fluid_bulk_modulus < _GAS_FREE_MODULUS
    return soil.saturation is not None and soil.saturation < 1
