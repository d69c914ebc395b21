"""What a build-up is solved from."""

from dataclasses import dataclass

from mudline.model.bed.cyclic import CyclicSoils
from mudline.model.case import Case
from mudline.model.outcome.outcome import Assumption, Caution, Notes
from mudline.studies.bed.wave_on_bed import WaveOnBed
from mudline.studies.build_up.sea_states import SeaStates

SOIL_KEYS = {
    f"layer.{key}"
    for key in (
        "submerged_unit_weight",
        "friction_angle",
        "cohesion",
        "undrained_strength",
        "earth_pressure_coefficient",
        "relative_density",
        "cyclic_strength",
        "cyclic_exponent",
    )
}
MODEL = Assumption(
    "Build-up follows Seed and Rahman (1978) and Sumer (2014). Biot's shear stress generates it, and is not altered "
    "by it. The soil is liquefied where it reaches the mean effective stress at rest. Compaction, and the front's "
    "further advance once liquefied soil carries no shear, are left out. The model is checked against theory only."
)


@dataclass(frozen=True)
class BuildUpSetting:
    on_bed: WaveOnBed  # with Biot's model, which alone has a shear stress
    states: SeaStates

    @classmethod
    def of(cls, case: Case, states: SeaStates) -> "BuildUpSetting":
        coupled = case if case.solver.model == "biot" else case.with_values({"solver.model": "biot"})
        return cls(WaveOnBed.of(coupled, states.sea), states)

    @property
    def layers(self) -> CyclicSoils:
        """Of the level bed."""
        return CyclicSoils.of(self.on_bed.centre_line.soils)

    @property
    def regions(self) -> CyclicSoils:
        return CyclicSoils.of(self.on_bed.case.soils)


def fit_to_density(case: Case) -> Notes:
    keys = [f"{key}.relative_density" for key, soil in case.soils.items() if soil.relative_density is not None]
    if not keys:
        return []
    return [
        Caution(
            f"The cyclic strength is estimated from {', '.join(keys)}. That fit (Sumer et al. 2012) comes from tests "
            "of tens of cycles and has no threshold, so over a storm it errs on the safe side, often by far. Give "
            "cyclic_strength and cyclic_exponent from tests if you can."
        )
    ]
