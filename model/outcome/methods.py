"""Which closed forms solve another problem than the finite elements do. Those compare; only the rest verify."""

from typing import NamedTuple

from mudline.model.case import Case

_FYRILEIV_MORK = ("cross_flow_frequency", "inline_frequency", "fyrileiv_mork_deflection")


class OtherMethod(NamedTuple):
    name: str
    beside: str  # the key of the result that it may be compared with


def other_method(key: str, case: Case) -> OtherMethod | None:
    """None if the closed form under this key is of the case's own problem."""
    if key in ("liquefaction_depth", "liquefaction_depth_overburden"):
        return OtherMethod("Backfill as a level layer", key) if case.trench_in_use else None
    if key.startswith("undisturbed_"):
        return OtherMethod("Undisturbed, with no pipe", key.removeprefix("undisturbed_"))
    if case.analysis == "burial":
        # Our forces are at the worst instant, so they stand beside none of the trough's.
        return OtherMethod("Qi et al. (2016)", "critical_cover" if key == "critical_cover_at_trough" else key)
    if key.startswith("diffusion_"):
        return OtherMethod("Huang et al. (2013)", key.removeprefix("diffusion_"))
    if key in _FYRILEIV_MORK:
        return OtherMethod("Fyrileiv and Mørk (2002)", key)
    if key.startswith("moment_correction_"):
        return OtherMethod("Fu et al. (2024)", "stress_limit_length")
    return OtherMethod("Li et al. (2010)", key) if key.startswith("lift_coefficient_") else None
