"""The closed forms for a case's pier, span or buried pipe, in the user's terms."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.analytic.beam import spans
from mudline.analytic.beam.section import BeamSection
from mudline.analytic.bed.graded import exact_field
from mudline.analytic.bed.liquefaction import USUAL_ERROR, PressureProfile, seepage_depth
from mudline.analytic.pipe.flotation import FORCE_NAMES, Balance, PipeInSoil
from mudline.analytic.waves.sea import PeriodicSea
from mudline.analytic.waves.two_layers import wave_in_layers
from mudline.model.arrays import Array
from mudline.model.beam.span import Span
from mudline.model.bed.ground import CentreLine
from mudline.model.bed.layers import Bed
from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.keys.table import required

Found = dict[str, Any]
_SWING = 3  # bed pressures, that no difference of pore pressures reaches


def pier_loads(
    case: Case, wavenumber: ArrayLike, measured_on: Literal["free_surface", "interface"] | None = None
) -> dict[str, Array]:
    """Return the complex loads for a wave of 1 m amplitude (Huang et al. 2013, eqs. 8 to 31).

    That amplitude is on the surface `measured_on`, or else on the mode's own, whatever the case's `wave.measured_on`
    is. The seepage loads are there only for diffusion or potential flow in one isotropic layer, with no embedment.
    """
    from mudline.analytic.pier.seepage import has_seepage_series, series_loads

    pier, water = required(case.pier, "[pier]", "its loads need it"), case.water
    bed = Bed.from_case(case) if case.layer and case.solver.model != "biot" else None
    internal = bool(water.upper_layer and case.wave and case.wave.mode == "internal")
    if measured_on not in (None, "free_surface", *(["interface"] if water.upper_layer else [])):
        raise InputError(
            f'measured_on = {measured_on!r} is no surface here. Give "free_surface", or in two layers "interface".'
        )
    on_interface = measured_on == "interface" if measured_on else internal

    def loads(wavenumber: float) -> Found:
        wave = wave_in_layers(water, wavenumber, internal, on_interface=on_interface, amplitude=1.0)
        return series_loads(pier, wave, bed if bed and has_seepage_series(pier, bed) else None)

    return _at_each(loads, wavenumber=wavenumber)


def span_bending(case: Case, length: ArrayLike, load: ArrayLike) -> dict[str, Array]:
    """Solve the case's span under a uniform downward load in N/m, with its tension from laying and any bed under it."""
    section, span = _beam_of(case)

    def shape(length: float, load: float) -> Found:
        found = spans.hanging_span(section, span, length, load)
        if found and span.gap and found.deflection > span.gap:
            found = spans.resting_span(section, span, length, load, span.gap)
        if found is None:
            raise _no_formula(span)
        return asdict(found)

    return _at_each(shape, length=length, load=load)


def span_frequency(case: Case, length: ArrayLike) -> Array:
    """Return the first natural frequency in Hz of the case's span, if it is straight."""
    section, span = _beam_of(case)

    def frequency(length: float) -> Found:
        if (found := spans.first_frequency(section, span, length)) is None:
            raise _no_formula(span)
        return {"frequency": found}

    return _at_each(frequency, length=length)["frequency"]


def flotation_balance(
    case: Case, wavenumber: float, period: float, bed_pressure: float, cover: ArrayLike, time: float | None = None
) -> dict[str, Array]:
    """Return the forces on a buried pipe under a linear wave (Qi et al. 2016, eqs. 1 to 19), with Magda's envelope.

    They are at the worst instant, or else at `time`. The paper's is the trough, half a period after the crest.
    """
    _require_positive(wavenumber=wavenumber, period=period, bed_pressure=bed_pressure, cover=np.min(cover))
    site, bed = PipeInSoil.of(case, required(case.pipe, "[pipe]", "the balance needs it")), CentreLine.of(case).bed
    reach = float(np.max(cover)) + 2 * site.radius
    if reach > bed.thickness:
        raise InputError(f"cover = {np.max(cover):g} m puts the pipe in the rock, {bed.thickness:g} m down. Reduce it.")
    frequency = 2 * np.pi / period
    sea = PeriodicSea(np.array([wavenumber]), np.array([frequency]), np.array([bed_pressure], complex))
    depth = min(reach + _SWING * bed_pressure / site.overburden.lightest, bed.thickness)
    field, boundary_layer_thicknesses = (
        exact_field(bed, wavenumber, frequency),
        bed.shortest_lengths(wavenumber, frequency),
    )
    profile = PressureProfile(bed, [field], np.ones((1, 1)), boundary_layer_thicknesses, depth, USUAL_ERROR)

    def at_that_time(transfer: Array) -> Array:
        return sea.highest(transfer) if time is None else sea.at(transfer, np.array([time]))[..., 0]

    balance = Balance(site, sea, profile, seepage_depth(profile, site.overburden, at_that_time))

    def forces(cover: float) -> Found:
        uplift = balance.envelope_uplift(cover)
        when, found = balance.worst(cover, uplift) if time is None else (time, balance.forces(cover, uplift, time))
        named = {name: getattr(found, name) for name in FORCE_NAMES}
        return named | {"time": sea.in_first_cycle(when), "liquefaction_depth": balance.liquefied}

    return _at_each(forces, cover=cover)


def _beam_of(case: Case) -> tuple[BeamSection, Span]:
    pipe, span = required(case.pipe, "[pipe]", "a span needs it"), required(case.span, "[span]", "a span needs it")
    if span.soil and span.soil_stiffness is None:
        raise InputError(f'span.soil = "{span.soil}": these formulas take a number. Give span.soil_stiffness too.')
    return BeamSection.of(pipe, case.water, span.added_mass_coefficient), span


def _no_formula(span: Span) -> InputError:
    return InputError(
        f'span.ends = "{span.ends}" has no closed form with this tension, soil and contact. Use mudline.run for it.'
    )


def _at_each(function: Callable[..., Found], **arguments: ArrayLike) -> dict[str, Array]:
    """Return a function's values by name, as arrays in the shape that the arguments broadcast to."""
    arrays = np.broadcast_arrays(*(np.asarray(each, float) for each in arguments.values()))
    found = []
    for values in zip(*(each.ravel().tolist() for each in arrays), strict=True):
        _require_positive(**dict(zip(arguments, values, strict=True)))
        found.append(function(*values))
    return {name: np.reshape([each[name] for each in found], arrays[0].shape) for name in found[0]}


def _require_positive(**values: Any) -> None:
    for name, value in values.items():
        if not 0 < value < np.inf:
            raise InputError(f"{name} = {value:g} has no answer. Make it positive and finite.")
