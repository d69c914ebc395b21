"""The works that a report may cite, and the closed forms from them that solve a simpler problem than ours."""

from typing import NamedTuple

from mudline.model.case import Case

WORKS = {
    "Biot (1941)": "General theory of three-dimensional consolidation. Journal of Applied Physics 12, 155–164.",
    "Fu et al. (2015)": "On the seepage pressure round a buried pipe under non-linear waves (in Chinese). "
    "doi:10.11779/CJGE201505020.",
    "Fu et al. (2024)": "On the allowable span in shallow water, by moment correction (in Chinese). "
    "doi:10.7511/jslx20221114003.",
    "Fyrileiv and Mørk (2002)": "Structural response of pipeline free spans based on beam theory. OMAE 2002.",
    "Hobbs (1984)": "In-service buckling of heated pipelines. Journal of Transportation Engineering 110, 175–189.",
    "Huang et al. (2013)": "On the seepage forces on a large porous annular pier in a two-layer sea (in Chinese). "
    "Article 0529-6579(2013)05-0006-09.",
    "Li et al. (2010)": "On the safe length of a free span near the bed (in Chinese). "
    "Article 1673-5005(2010)02-0119-06.",
    "Palmer et al. (1990)": "Design of submarine pipelines against upheaval buckling. OTC 6335.",
    "Qi et al. (2016)": "On the critical burial depth against wave-induced flotation (in Chinese). "
    "Article 1000-4882(2016)S1-0068-12.",
    "Seed and Rahman (1978)": "Wave-induced pore pressure in relation to ocean floor stability of cohesionless soils. "
    "Marine Geotechnology 3, 123–150.",
    "Sumer (2014)": "Liquefaction around Marine Structures. World Scientific.",
    "Sumer et al. (2012)": "Experimental validation of a mathematical model for seabed liquefaction under waves. "
    "International Journal of Offshore and Polar Engineering 22, 133–141.",
    "Yamamoto et al. (1978)": "On the response of a poro-elastic bed to water waves. Journal of Fluid Mechanics 87, "
    "193–206.",
}
_BEHIND = {
    "seabed": ("Biot (1941)", "Yamamoto et al. (1978)"),
    "pipe": ("Biot (1941)", "Fu et al. (2015)"),
    "section": ("Biot (1941)",),
    "build-up": ("Biot (1941)", "Seed and Rahman (1978)", "Sumer (2014)"),
    "burial": ("Biot (1941)", "Qi et al. (2016)"),
    "pier": ("Biot (1941)", "Huang et al. (2013)"),
    "span": ("Li et al. (2010)",),
    "allowable-span": ("Li et al. (2010)", "Fu et al. (2024)"),
    "route": (),
}
_FYRILEIV_MORK = ("cross_flow_frequency", "inline_frequency", "fyrileiv_mork_deflection")


def works_cited(analysis: str, text: str) -> dict[str, str]:
    """Return the works behind the analysis, and those that the text names, with or without brackets round the year."""

    def bare(words: str) -> str:
        return words.replace("(", "").replace(")", "")

    return {name: work for name, work in WORKS.items() if name in _BEHIND[analysis] or bare(name) in bare(text)}


class OtherMethod(NamedTuple):
    name: str
    beside: str  # the key of the result that it may be compared with


def other_method(key: str, case: Case) -> OtherMethod | None:
    """Name the simpler method behind a closed form, or return None if it solves the case's own problem."""
    if key in ("liquefaction_depth", "liquefaction_depth_overburden"):
        return OtherMethod("Backfill as a level layer", key) if case.trench_in_use else None
    if key.startswith("undisturbed_"):
        return OtherMethod("Undisturbed, with no pipe", key.removeprefix("undisturbed_"))
    if key == "upheaval_download":
        return OtherMethod("Palmer et al. (1990)", key)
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


def helps_to_decide(key: str, case: Case, is_closed_form: bool) -> bool:
    """Say whether a number belongs beside the answer. Qi's method and safety factor are of one criterion alone."""
    method = other_method(key, case) if is_closed_form else None
    is_of_qi = method is not None and case.analysis == "burial" and key != "upheaval_download"
    return key != "safety_factor" and not is_of_qi
