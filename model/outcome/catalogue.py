"""Each result's name and unit stand here, once, for the console, the report, the plots and the manual.

A key is a stem from `STEMS`, with any of the `AFFIXES`. Results rank in the order of their stems, after the
analysis's `HEADLINES`.
"""

from typing import NamedTuple

from mudline.model.case import Case


class Entry(NamedTuple):
    name: str
    unit: str = ""  # in SI, as results.json holds it
    shown_in: str = ""  # "mm" or "%", where people use that instead
    rounded: int = 0  # UP or DOWN, if only one way is safe


class Reported(NamedTuple):
    """The mark on a field or a property of a study's record that is a result. A dictionary holds several, by key."""

    key: str = ""  # where that is not its own name
    even_if_none: bool = False  # it is then null, and not left out


UP, DOWN = 1, -1
DEPTH_KEYS = ("liquefaction_depth", "liquefaction_depth_overburden")  # by each criterion


STEMS = {
    "verdict": Entry("verdict"),
    "governed_by": Entry("governed by"),
    # Burial
    "required_cover": Entry("required cover", "m", rounded=UP),
    "required_backfill_thickness": Entry("required thickness of backfill", "m", rounded=UP),
    "critical_cover": Entry("critical cover by seepage", "m", rounded=UP),
    "critical_cover_overburden": Entry("critical cover by overburden", "m", rounded=UP),
    "critical_cover_upheaval": Entry("critical cover by upheaval", "m", rounded=UP),
    "upheaval_download": Entry("download against upheaval", "N/m"),
    "safety_factor": Entry("safety factor by seepage alone"),
    "margin": Entry("net downward force", "N/m"),
    # A buried pipe
    "uplift": Entry("uplift", "N/m"),
    "uplift_ratio": Entry("uplift over the undisturbed uplift"),
    "horizontal_force": Entry("horizontal force", "N/m"),
    "crown_pressure": Entry("pressure at the crown", "Pa"),
    "invert_pressure": Entry("pressure at the invert", "Pa"),
    "submerged_weight": Entry("submerged weight of the pipe", "N/m"),
    "soil_resistance": Entry("resistance of the soil", "N/m"),
    "soil_weight": Entry("weight of the soil above", "N/m"),
    "seepage_force": Entry("seepage force on the soil above", "N/m"),
    "shear_resistance": Entry("shear on the slip planes", "N/m"),
    "worst_time": Entry("worst instant", "s"),
    # The bodies of a section
    "body_uplift": Entry("uplift", "N/m"),
    "body_horizontal_force": Entry("horizontal force", "N/m"),
    "body_moment": Entry("moment", "N m/m"),
    "body_hoop_stress": Entry("hoop stress", "Pa"),
    "body_heave": Entry("heave", "m", "mm"),
    "body_sway": Entry("sway", "m", "mm"),
    "body_rotation": Entry("rotation", "deg"),
    "body_residual_uplift": Entry("built-up uplift", "N/m"),
    # A pier
    "wave_force": Entry("wave force, by Morison's equation", "N"),
    "wave_moment": Entry("wave moment, by Morison's equation", "N m"),
    "horizontal_moment": Entry("moment of the linear horizontal force", "N m"),
    "seepage_uplift": Entry("seepage uplift", "N"),
    "seepage_moment": Entry("seepage moment", "N m"),
    "chamber_floor_force": Entry("force on the chamber's floor", "N"),
    "chamber_floor_moment": Entry("moment on the chamber's floor", "N m"),
    "net_vertical_force": Entry("net vertical force", "N"),
    "net_moment": Entry("net linear moment", "N m"),
    "pier_heave": Entry("heave", "m", "mm"),
    "pier_sway": Entry("sway at the mudline", "m", "mm"),
    "pier_rotation": Entry("rotation", "deg"),
    # Liquefaction
    "liquefaction_depth": Entry("liquefied depth by seepage", "m"),
    "liquefaction_depth_at_pipe": Entry("liquefied depth by seepage, over the pipe", "m"),
    "liquefaction_depth_overburden": Entry("liquefied depth by overburden", "m"),
    "liquefaction_area": Entry("liquefied area by seepage", "m^2"),
    "liquefaction_area_overburden": Entry("liquefied area by overburden", "m^2"),
    "time_to_liquefaction": Entry("time to liquefaction", "s"),
    "time_to_liquefaction_at_pipe": Entry("time to liquefaction at the pipe", "s"),
    "residual_liquefaction_depth": Entry("liquefied depth by build-up", "m"),
    "residual_liquefaction_depth_at_pipe": Entry("liquefied depth by build-up, near the pipe", "m"),
    "residual_ratio": Entry("built-up pressure over effective stress", "", "%"),
    "screening_ratio": Entry("built-up pressure over effective stress, if loose", "", "%"),
    "residual_uplift": Entry("built-up uplift", "N/m"),
    "residual_crown_pressure": Entry("built-up pressure at the crown", "Pa"),
    "residual_invert_pressure": Entry("built-up pressure at the invert", "Pa"),
    "residual_pressure": Entry("built-up pressure", "Pa"),
    "residual_pressure_end": Entry("final built-up pressure", "Pa"),
    "shear_failure_depth": Entry("depth of failure in shear", "m"),
    "clay_shear_ratio": Entry("shear over the clay's strength", "", "%"),
    "clay_shear_depth": Entry("depth of the clay's worst shear", "m"),
    # The bed
    "point_pressure": Entry("pore pressure", "Pa"),
    "point_horizontal_effective_stress": Entry("horizontal effective stress", "Pa"),
    "point_vertical_effective_stress": Entry("vertical effective stress", "Pa"),
    "point_shear_stress": Entry("shear stress", "Pa"),
    "point_deviator_stress": Entry("radius of Mohr's circle", "Pa"),
    "bed_pressure": Entry("pressure on the bed", "Pa"),
    "pore_pressure": Entry("pore pressure", "Pa"),
    "vertical_effective_stress": Entry("vertical effective stress", "Pa"),
    "horizontal_effective_stress": Entry("horizontal effective stress", "Pa"),
    "shear_stress": Entry("shear stress", "Pa"),
    "vertical_displacement": Entry("vertical displacement", "m", "mm"),
    "horizontal_displacement": Entry("horizontal displacement", "m", "mm"),
    # The allowable span
    "screened_length": Entry("longest span that passes every check", "m", rounded=DOWN),
    "screened_by": Entry("limited by"),
    "allowable_length": Entry("allowable span, vibration aside", "m", rounded=DOWN),
    "safe_intervals": Entry("lengths within the static limits", "m"),
    "fatigue_length": Entry("span at the fatigue limit", "m", rounded=DOWN),
    "touchdown_length": Entry("span at touchdown", "m"),
    "deflection_limit_length": Entry("span at the deflection limit", "m", rounded=DOWN),
    "stress_limit_length": Entry("span at the stress limit", "m", rounded=DOWN),
    "buckling_length": Entry("span at buckling", "m"),
    "inline_screening_length": Entry("span at the onset of vibration in line", "m", rounded=DOWN),
    "cross_flow_screening_length": Entry("span at the onset of vibration across the flow", "m", rounded=DOWN),
    "moment_correction_length": Entry("span at the stress limit, at the shoulder", "m"),
    "moment_correction_length_midspan": Entry("span at the stress limit, at midspan", "m"),
    # Spans and routes
    "buckling_share": Entry("share of the service load at buckling", "", "%"),
    "buckling_distance": Entry("place of buckling", "m"),
    "lift_off_share": Entry("share of the service load at lift-off", "", "%"),
    "lift_off_distance": Entry("place of lift-off", "m"),
    "fatigue_life": Entry("fatigue life", "year", rounded=DOWN),
    "lowest_fatigue_life": Entry("lowest fatigue life", "year", rounded=DOWN),
    "fatigue_life_inline": Entry("fatigue life in line", "year", rounded=DOWN),
    "fatigue_life_cross_flow": Entry("fatigue life across the flow", "year", rounded=DOWN),
    "fatigue_usage": Entry("utilisation of the fatigue life", "", "%"),
    "stress_usage": Entry("utilisation of the stress limit", "", "%"),
    "deflection_usage": Entry("utilisation of the deflection limit", "", "%"),
    "buckling_usage": Entry("utilisation of the buckling load", "", "%"),
    "inline_usage": Entry("flow over the onset of vibration in line", "", "%"),
    "cross_flow_usage": Entry("flow over the onset of vibration across it", "", "%"),
    "span_count": Entry("number of spans"),
    "sliding_ratio": Entry("sliding ratio"),
    "lateral_buckling_force": Entry("lateral buckling force", "N"),
    "longest_span": Entry("longest span", "m"),
    "gap": Entry("gap", "m"),
    "equivalent_stress": Entry("equivalent stress", "Pa"),
    "vibration_stress": Entry("bending stress of vibration", "Pa"),
    "stress": Entry("bending stress", "Pa"),
    "stress_with_flow": Entry("static stress, with any flow", "Pa"),
    "deflection": Entry("deflection", "m"),
    "fyrileiv_mork_deflection": Entry("deflection under weight", "m"),
    "lateral_deflection": Entry("sideways deflection", "m"),
    "moment": Entry("bending moment", "N m"),
    "moment_midspan": Entry("moment at midspan", "N m"),
    "effective_force": Entry("effective axial force", "N"),
    "restrained_force": Entry("effective force if held straight", "N"),
    "contact": Entry("contact with the bed"),
    "contact_length": Entry("length of contact", "m"),
    "bed_force": Entry("force on the bed", "N"),
    "inline_frequency": Entry("first frequency in line", "Hz"),
    "cross_flow_frequency": Entry("first frequency across the flow", "Hz"),
    "lowest_inline_frequency": Entry("lowest frequency in line", "Hz"),
    "lowest_cross_flow_frequency": Entry("lowest frequency across the flow", "Hz"),
    "cross_flow_screening_frequency": Entry("frequency across the flow, clear of the bed", "Hz"),
    "inline_frequencies": Entry("frequency in line", "Hz"),
    "cross_flow_frequencies": Entry("frequency across the flow", "Hz"),
    "inline_unit_stress": Entry("unit stress in line", "Pa"),
    "cross_flow_unit_stress": Entry("unit stress across the flow", "Pa"),
    "first_frequency": Entry("first frequency if straight and bonded", "Hz"),
    "second_frequency": Entry("second frequency if straight and bonded", "Hz"),
    "third_frequency": Entry("third frequency if straight and bonded", "Hz"),
    "load": Entry("load on the straight pipe", "N/m"),
    "lift_coefficient_fitted": Entry("lift coefficient, fitted to tests"),
    "lift_coefficient_potential": Entry("lift coefficient in potential flow"),
    "lift_coefficient_modified": Entry("lift coefficient in modified flow"),
}
_OF_A_WHOLE_PIER = {"horizontal_force": Entry("linear horizontal force", "N")}


class Affix(NamedTuple):
    name: str  # with {} for that of the rest
    unit: str | None = None  # where it is not that of the rest


AFFIXES = {
    "*_max": Affix("largest {}"),
    "*_min": Affix("least {}"),
    "*_std": Affix("standard deviation of {}"),
    "*_phase": Affix("phase of {}", "deg"),
    "*_dimensionless": Affix("dimensionless {}", ""),
    "*_at_trough": Affix("{} under the trough"),
    "*_with_gas": Affix("{} at 98% saturation"),
    "*_if_free": Affix("{} if the pier were free"),
    "*_over_open_bed": Affix("{} over the open bed's", ""),
    "*_radius": Affix("{}: distance from the axis", "m"),
    "*_x": Affix("{}: its x", "m"),
    "*_angle": Affix("{}: angle from down-wave", "deg"),
    "open_bed_*": Affix("{} in the open bed"),
    "undisturbed_*": Affix("undisturbed {}"),
    "diffusion_*": Affix("{} by diffusion"),
}

# For each analysis, the numbers that matter most. A run shows the first three that it has.
HEADLINES = {
    "seabed": ("liquefaction_depth", "liquefaction_depth_overburden", "pore_pressure_max", "bed_pressure_max"),
    "pipe": (
        "uplift_max",
        "horizontal_force_max",
        "liquefaction_depth_at_pipe",
        "liquefaction_depth",
        "invert_pressure_max",
    ),
    "section": (
        "body_uplift_max",
        "body_horizontal_force_max",
        "liquefaction_depth",
        "point_pressure_max",
        "bed_pressure_max",
    ),
    "build-up": (
        "residual_ratio_max",
        "residual_liquefaction_depth_at_pipe",
        "residual_liquefaction_depth",
        "residual_uplift_max",
        "time_to_liquefaction",
    ),
    "burial": (
        "required_cover",
        "required_backfill_thickness",
        "liquefaction_depth",
        "residual_liquefaction_depth",
        "liquefaction_depth_overburden",
    ),
    "pier": (
        "wave_force_max",
        "wave_moment_max",
        "liquefaction_depth",
        "seepage_uplift_max",
        "horizontal_force_max",
        "net_moment_max",
    ),
    "span": ("buckling_share", "fatigue_life", "equivalent_stress_max", "deflection_max", "inline_frequency"),
    "allowable-span": ("screened_length", "allowable_length", "touchdown_length"),
    "route": (
        "buckling_share",
        "buckling_distance",
        "lowest_fatigue_life",
        "stress_with_flow_max",
        "longest_span",
        "lowest_inline_frequency",
    ),
}
_RANKS = {stem: rank for rank, stem in enumerate(STEMS)}


def entry(key: str, analysis: str) -> Entry:
    """Look up how a result is shown, even for a key that a later release wrote."""
    stem, affixes = _parsed(key)
    found = (STEMS | _OF_A_WHOLE_PIER if analysis == "pier" else STEMS).get(stem)
    if found is None:
        return Entry(key.replace("_", " ").capitalize())
    for affix in affixes:
        name = affix.name.format(found.name)
        found = found._replace(name=name) if affix.unit is None else Entry(name, affix.unit)
    return found._replace(name=found.name[0].upper() + found.name[1:])


def input_name(key: str) -> str:
    """Put a case's key in words: "layer.1.shear_modulus" is "Layer 1 shear modulus"."""
    words = key.removeprefix("mesh.soil.").replace(".", " ").replace("_", " ").capitalize()
    return words.replace("youngs", "Young's").replace("poisson", "Poisson's")


def stem_of(key: str) -> str:
    return _parsed(key)[0]


def applies(key: str, case: Case) -> bool:
    """Say whether a result is worth showing.

    `results.json` keeps a solid pier's chamber loads, but nobody need see them.
    """
    return not key.startswith(("chamber_floor", "net_vertical_force")) or bool(case.pier and case.pier.flooded)


def rank(key: str, analysis: str) -> tuple[bool, bool, int]:
    """Give a sort key: the verdict, the headlines, the other results, and last their phases and dimensionless forms."""
    stem = stem_of(key)
    leading = ("verdict", "governed_by" if analysis != "allowable-span" else "", *HEADLINES[analysis])
    if key in leading:
        return False, False, leading.index(key)
    return True, key.endswith(("_phase", "_dimensionless")), _RANKS.get(stem, len(_RANKS))


def _parsed(key: str) -> tuple[str, list[Affix]]:
    """Return the stem, and its affixes from the innermost out."""
    if key in STEMS:
        return key, []
    for pattern, affix in AFFIXES.items():
        before, after = pattern.split("*")
        if key.startswith(before) and key.endswith(after):
            stem, inner = _parsed(key.removeprefix(before).removesuffix(after))
            return stem, [*inner, affix]
    return key, []
