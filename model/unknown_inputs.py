"""The inputs that a case may leave out although no one value is safe to assume, each with its two ends.

The cautious values are engineering judgement.
"""

from typing import Any, NamedTuple

AS_THE_WATER = "the water's density"
_ON_THE_BED = ("stability", "lateral-buckling")


class UnknownInput(NamedTuple):
    favourable: Any  # None where that is a formula, and no one value
    cautious: Any
    if_favourable: str  # each end in words, after "with"
    if_cautious: str
    checks: tuple[str, ...] = ()  # the only checks that it bears on, if not all
    settled_by: str = ""  # the key to ask the user for, if not its own


# By the key, with "soil" for the table of any soil.
UNKNOWN_INPUTS = {
    "soil.saturation": UnknownInput(1.0, 0.98, "no gas in the soil", "2% of gas in the pores"),
    "soil.cyclic_strength_fit": UnknownInput(
        "published",
        "cautious",
        "dense sand as strong as the published fit says",
        "dense sand as weak as in the worst triaxial test",
        checks=("build-up", "upheaval"),
        settled_by="cyclic_strength",
    ),
    "burial.imperfection_height": UnknownInput(0.1, 0.5, "a hump of 0.1 m", "a hump of 0.5 m", ("upheaval",)),
    "burial.safety_factor": UnknownInput(1.0, 1.3, "no safety factor", "a safety factor of 1.3"),
    "operation.laid_contents_density": UnknownInput(
        0.0, AS_THE_WATER, "the pipe laid empty", "the pipe laid flooded", ("upheaval",)
    ),
    "burial.uplift_factor": UnknownInput(
        None, 0.1, "the backfill's full friction", "an uplift factor of 0.1", ("upheaval",)
    ),
    "span.soil": UnknownInput("rigid", "very soft clay", "rigid shoulders", "shoulders of very soft clay"),
    "route.lateral_friction": UnknownInput(0.6, 0.2, "a bed of sand", "a bed of clay", _ON_THE_BED),
    "route.stability_factor": UnknownInput(1.32, 1.4, "a bed of sand", "a bed of clay", ("stability",)),
    "pipe.contents_density": UnknownInput(0.0, AS_THE_WATER, "the pipe empty", "the pipe full of water"),
    # An empty pipe is the worst on the bed, so those checks take it at both ends.
    "route.lightest_contents_density": UnknownInput(0.0, 0.0, "", "", _ON_THE_BED),
}


def generic_key(key: str) -> str:
    """Return a dotted key as `UNKNOWN_INPUTS` has it: "layer.2.saturation" is "soil.saturation"."""
    is_of_a_soil = key.startswith(("layer.", "trench.backfill.", "mesh.soil."))
    return f"soil.{key.rpartition('.')[2]}" if is_of_a_soil else key
