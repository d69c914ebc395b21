"""Spans in service: the fits of Fyrileiv and Mørk (2002) over the soil's stiffness, and a series for pinned ends."""

from dataclasses import replace

import numpy as np
import scipy

from mudline.model.case import Case
from mudline.validation.comparison import PRINTED, Comparison, Row, near, solve

_LENGTH = 30
_CASE = Case.from_dict(
    {
        "analysis": "span",
        "pipe": {"diameter": 0.5, "wall_thickness": 0.02, "youngs_modulus": 207e9, "specific_gravity": 1.8},
        "span": {"length": _LENGTH, "ends": "soil", "added_mass_coefficient": 1},
    }
)
_BETAS = np.linspace(2, 8, 13)


def compare() -> Comparison:
    found = Comparison(
        "Fyrileiv and Mørk (2002)",
        "A 0.5 m steel pipe over 30 m. The fits of Fyrileiv and Mørk (2002) are for a pipe bonded to its shoulders, "
        "and β is log10(K L⁴ / EI). The bonded pipe is tested against its exact frequency, and the fit is allowed 5%. "
        "A pipe that lifts behind the edges is slower, the more so on stiff soil.",
        subject="The frequency of a span on soil, and a span in service",
    )
    _over_beta(found)
    _anchored_and_hot(found)
    return found


def _over_beta(found: Comparison) -> None:
    method = solve(_CASE).method
    stiffness = method["bending_stiffness"]
    hertz = np.sqrt(stiffness / method["vibrating_mass"]) / (2 * np.pi * _LENGTH**2)
    fitted, bonded, lifting = [], [], []
    for beta in _BETAS.tolist():
        soil = {"span.soil_stiffness": 10**beta * stiffness / _LENGTH**4}
        run = solve(_CASE, soil | {"span.soil_pulls": True})
        fitted.append(run.analytic["inline_frequency"])
        bonded.append(run.results["inline_frequency"])
        lifting.append(solve(_CASE, soil).results["inline_frequency"])
        if beta in (2, 4, 6, 8):
            exact = hertz * _bonded_wavenumber(beta) ** 2
            found.rows.append(near(f"Bonded, β = {beta:g}: frequency (Hz)", bonded[-1], exact, "Exact"))
    misfits, stiff = np.abs(np.divide(bonded, fitted) - 1), _BETAS >= 3
    found.rows += [
        Row("Largest misfit of the fit, for β from 3 to 8", misfits[stiff].max(), 0, f"{PRINTED}: the fit", 0.05),
        Row(
            "Largest frequency when free to lift, over that when bonded",
            np.divide(lifting, bonded).max(),
            1,
            "Lifting only softens",
            1e-3,
        ),
    ]
    reason = "On the softest soil the fit is too high."
    found.differs(
        replace(
            near("Bonded, β = 2, and the fit (Hz)", bonded[0], fitted[0], f"{PRINTED}: the fit", 0.05), reason=reason
        ),
        near("Our frequency (Hz)", bonded[0], hertz * _bonded_wavenumber(2) ** 2, "Exact"),
    )
    curves = {"Fyrileiv and Mørk": fitted, "Bonded (points)": bonded, "Free to lift (dashed)": lifting}
    found.plot("The frequency in line against the soil's stiffness", "β (-)", _BETAS, {"Frequency (Hz)": curves})


def _bonded_wavenumber(beta: float) -> float:
    """Return the lowest mode's wave number times the span, where a cosine and a cosh join a wave in the shoulder."""

    def misfit(k: float) -> float:
        decay = (-1 + 1j) * ((10**beta - k**4) / 4) ** 0.25
        derivatives = np.arange(4)
        cosine = ((1j * k) ** derivatives * np.exp(0.5j * k)).real
        cosh = k**derivatives * np.exp(k / 2) + (-k) ** derivatives * np.exp(-k / 2)
        dying = decay**derivatives
        return float(np.linalg.det(np.column_stack([cosine, cosh, dying.real, dying.imag])))

    of_clamped_span, of_soil = 4.7301, 10 ** (beta / 4)
    return float(scipy.optimize.brentq(misfit, 1, min(of_clamped_span, 0.999 * of_soil)))


def _anchored_and_hot(found: Comparison) -> None:
    """Compare a span that is past Euler's load but stable. The force amplifies each odd sine of the sag."""
    run = solve(_CASE, {"span.ends": "pinned", "span.axial_friction": "inf", "operation.temperature_rise": 45})
    bending, weight = run.method["bending_stiffness"], run.method["submerged_weight"]
    axial = 207e9 * np.pi * (0.5**2 - 0.46**2) / 4
    restrained = -axial * 1.17e-5 * 45
    k = np.arange(1, 400, 2) * np.pi / _LENGTH

    def sines(force: float) -> np.ndarray:
        return np.asarray(4 * weight / (k * _LENGTH) / (bending * k**4 + force * k**2))

    def misfit(force: float) -> float:
        return float(restrained + axial * np.sum((k * sines(force)) ** 2) / 4 - force)

    force = scipy.optimize.brentq(misfit, -(1 - 1e-9) * bending * k[0] ** 2, 1e9)
    sag = float(sines(force) @ np.sin(k * _LENGTH / 2))
    for key, exact, unit in (("effective_force", force, "N"), ("deflection_max", sag, "m")):
        name = f"Pinned, anchored and heated by 45 K: {key} ({unit})"
        found.rows.append(Row(name, run.results[key], exact, "Sine series", 1e-3 * abs(exact)))
