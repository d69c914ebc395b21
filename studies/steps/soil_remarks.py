"""What every analysis of a bed says of its soil: defaults, the keys used, assumptions and doubts."""

import numpy as np

from mudline.analytic.layered_bed import UndisturbedField
from mudline.model.bed import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome import Outcome

_MODELS = {
    "biot": "The soil is a linear, isotropic poro-elastic solid (Biot), with incompressible grains and no inertia.",
    "diffusion": "The pore pressure diffuses. The load that the wave puts on the soil's skeleton is left out.",
    "potential": "The pore water seeps through a rigid soil and is incompressible (potential flow).",
}
_MODELS_DIFFER = 0.1  # of the bed pressure


def with_soil_defaults(case: Case) -> Case:
    """Saturation is 1 by default only where no fluid bulk modulus replaces it."""
    soils = {f"layer.{number}": layer for number, layer in enumerate(case.layer, 1)} | case.other_soils
    unset = [
        key for key, soil in soils.items() if soil.saturation is soil.fluid_bulk_modulus is None and key.count(".") < 3
    ]
    if case.solver.model == "potential" or not unset:
        return case
    return case.with_values({f"{key}.saturation": 1.0 for key in unset})


def soil_keys_used(case: Case) -> set[str]:
    keys = {"solver.model", "layer.thickness", "layer.hydraulic_conductivity"}
    if case.solver.model != "potential":
        elastic = ("youngs_modulus", "shear_modulus", "poisson_ratio", "porosity", "saturation", "fluid_bulk_modulus")
        keys |= {f"layer.{key}" for key in elastic}
        if any(layer.fluid_bulk_modulus is None for layer in (*case.layer, *case.other_soils.values())):
            keys.add("solver.gas_pressure")
    return keys


def soil_assumptions(bed: Bed) -> list[str]:
    return [
        _MODELS[bed.model],
        "The last layer is endless."
        if bed.endless
        else "The rock under the last layer is rigid, rough and impermeable.",
        "Pressures are in excess of hydrostatic. Pore pressure that builds up over many waves is not modelled, "
        "and in loose silt or fine sand it may govern.",
    ]


def warn_if_far_from_biot(outcome: Outcome, bed: Bed, wavenumber: float, frequency: float) -> None:
    if bed.deforms:
        return
    try:
        coupled = Bed.from_case(outcome.case.with_values({"solver.model": "biot"}))
    except InputError:  # potential flow needs no elastic values, and without them there is nothing to compare
        return
    z = -np.geomspace(1e-5, 1, 200) * min(bed.thickness, np.pi / wavenumber)
    chosen, biot = (UndisturbedField(each, wavenumber, frequency).pressure(0, z) for each in (bed, coupled))
    difference = np.abs(chosen - biot)
    if difference.max() > _MODELS_DIFFER:
        outcome.warnings.append(
            f"The {bed.model} model is far from Biot's in this soil: their undisturbed pore pressures differ by "
            f"{difference.max():.0%} of the bed pressure, {-z[difference.argmax()]:.3g} m down. "
            'Use solver.model = "biot" unless you are comparing models.'
        )
