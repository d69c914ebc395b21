"""What every analysis of a bed says of its soil: defaults, the keys used, assumptions and doubts."""

import numpy as np

from mudline.analytic.bed.undisturbed import UndisturbedField
from mudline.model.bed.ground import Ground
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.constants import GRAVITY
from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Assumption, Caution, FilledIn, Notes

ELASTIC_KEYS = {
    f"layer.{key}"
    for key in ("youngs_modulus", "shear_modulus", "poisson_ratio", "porosity", "saturation", "fluid_bulk_modulus")
}
_MODELS = {
    "biot": "The soil is linear and poro-elastic (Biot), with an isotropic skeleton, rigid grains and no inertia.",
    "diffusion": "The pore pressure diffuses. The load that the wave puts on the soil's skeleton is left out.",
    "potential": "The pore water seeps through a rigid soil and is incompressible (potential flow).",
}
_GRAINS = 2650  # kg/m^3
_INERTIA_MATTERS = 0.1  # of the shear modulus
_MODELS_DIFFER = 0.1  # of the bed pressure


def soil_defaults(case: Case) -> Notes:
    """Saturation is 1 by default only where no fluid bulk modulus replaces it."""
    if case.solver.model == "potential":
        return []
    unset = [key for key, soil in case.soils.items() if soil.saturation is None and soil.fluid_bulk_modulus is None]
    dotted = {f"mesh.soil.{name}" for name in (case.mesh.soil if case.mesh else ()) if "." in name}  # no key names them
    return [FilledIn(f"{key}.saturation", 1.0) for key in unset if key not in dotted]


def soil_keys_used(case: Case) -> set[str]:
    keys = {"solver.model", "layer.thickness", "layer.hydraulic_conductivity", "layer.horizontal_conductivity"}
    if case.solver.model != "potential":
        keys |= ELASTIC_KEYS
        if any(layer.fluid_bulk_modulus is None for layer in case.soils.values()):
            keys.add("solver.gas_pressure")
    return keys


def soil_assumptions(bed: Bed, with_build_up: bool = False) -> Notes:
    rock = "The rock under the last layer is rigid, rough and impermeable."
    pressures = "Pressures are in excess of hydrostatic."
    if not with_build_up:
        pressures += (
            " Pore pressure that builds up over many waves is left out, and in loose silt or fine sand it may govern: "
            'see analysis = "build-up".'
        )
    return [
        Assumption(_MODELS[bed.model]),
        Assumption("The last layer is infinite." if bed.is_infinite else rock),
        Assumption(pressures),
    ]


def soil_inertia(case: Case, ground: Ground, wavenumber: float, frequency: float) -> Notes:
    """A warning for the soil in which it would matter most, if in any."""
    shares = {}
    for (key, given), soil in zip(case.soils.items(), ground.regions.soils, strict=True):
        from_porosity = (1 - (given.porosity or 0)) * (_GRAINS - case.water.density)
        density = case.water.density + (given.submerged_unit_weight or GRAVITY * from_porosity) / GRAVITY
        shares[key] = density * (frequency / wavenumber) ** 2 / soil.shear_modulus
    key = max(shares, key=lambda each: shares[each])
    if shares[key] <= _INERTIA_MATTERS:
        return []
    return [
        Caution(
            f"The soil's inertia is left out, and in {key} it would matter: its density times the wave's speed squared "
            f"is {shares[key]:.2g} times its shear modulus. Its displacements and stresses may be larger than these."
        )
    ]


def far_from_biot(case: Case, bed: Bed, wavenumber: float, frequency: float) -> Notes:
    if bed.deforms:
        return []
    try:
        coupled = Bed.from_case(case.with_values({"solver.model": "biot"}))
    except InputError:  # potential flow needs no elastic values, and without them there is nothing to compare
        return []
    z = -np.geomspace(1e-5, 1, 200) * min(bed.thickness, np.pi / wavenumber)
    chosen, biot = (UndisturbedField(each, wavenumber, frequency).pressure(0, z) for each in (bed, coupled))
    difference = np.abs(chosen - biot)
    if difference.max() <= _MODELS_DIFFER:
        return []
    return [
        Caution(
            f"The {bed.model} model is far from Biot's in this soil: their undisturbed pore pressures differ by "
            f"{difference.max():.0%} of the bed pressure, {-z[difference.argmax()]:.3g} m down. "
            'Use solver.model = "biot" unless you are comparing models.'
        )
    ]
