"""`mudline soil`: the layers of a cone test, as text for a case, as plain data, and as a figure."""

import textwrap
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudline.model.arrays import Array
from mudline.model.errors import InputError
from mudline.model.measurements import ConeTest
from mudline.readers.cone_tests import read_cone_test
from mudline.readers.measurements import file_named
from mudline.studies.cone.layers import ConeLayer, ConeProfile, cone_layers, cone_profile
from mudline.writers.own_files import recorded
from mudline.writers.staging import files_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLASS_NAMES = ("sand", "silty sand", "clay")
_SOURCES = {
    "hydraulic_conductivity": "m/s; harmonic mean, from Ic (Robertson and Cabal 2010)",
    "shear_modulus": "Pa; half of the small-strain one (Robertson and Cabal 2010)",
    "poisson_ratio": "assumed",
    "porosity": "from the unit weight",
    "submerged_unit_weight": "N/m^3; mean (Robertson and Cabal 2010)",
    "friction_angle": "degrees; lower quartile (Kulhawy and Mayne 1990)",
    "relative_density": "lower quartile (Jamiolkowski et al. 2003)",
    "undrained_strength": "Pa; lower quartile of the net resistance over 18",
}
_CAUTION = (
    "These are correlations, taken second-hand, and a conductivity from them can be out tenfold. Replace them with any "
    "laboratory's values. A cone tells nothing of gas, so saturation is left out, and mudline tries it at both ends."
)


@dataclass(frozen=True, repr=False)
class SoilLayers:
    """The layers of a cone test. It prints as the `[[layer]]` tables of a case file."""

    _test: ConeTest
    _profile: ConeProfile
    _layers: list[ConeLayer]
    _asked_depth: float

    @property
    def profile(self) -> dict[str, Array]:
        return dict(vars(self._profile))

    @property
    def layers(self) -> list[dict[str, Any]]:
        return [_keys_of(layer) for layer in self._layers]

    @property
    def figures(self) -> dict[str, "Figure"]:
        from mudline.writers.cone_log import cone_log

        return {"cone_log": cone_log(self._test.name, self._profile, self._layers, CLASS_NAMES)}

    def to_dict(self) -> dict[str, Any]:
        profile = {key: np.where(np.isnan(each), np.array(None), each).tolist() for key, each in self.profile.items()}
        return {"profile": profile, "layers": self.layers}

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the layers and the figure, all or none. Returns their paths."""
        with recorded(Path(folder)) as scratch:
            (scratch / "layers.toml").write_text(f"{self}\n", encoding="utf-8")
            self.figures["cone_log"].savefig(scratch / "cone_log.png", dpi=130)
            return [Path(folder) / name for name in files_in(scratch)]

    def __repr__(self) -> str:
        bottom = self._layers[-1].base
        ends = f"The test ends at {bottom:g} m, above the {self._asked_depth:g} m asked for. " * (
            bottom < self._asked_depth
        )
        rock = f"{ends}A run takes rock to lie below {bottom:g} m: add a layer if it does not."
        sentences = [f"Layers from the cone test {self._test.name}. {self._test.source}", _CAUTION, rock]
        printable = ("".join(each if each.isprintable() else " " for each in text) for text in sentences)
        head = "\n".join(f"# {line}" for text in printable for line in textwrap.wrap(text, 110))
        return "\n\n".join([head, *map(_table_of, self._layers)])


def soil(
    path: str | PathLike[str], depth: float = 20, *, test: str | None = None, area_ratio: float | None = None
) -> SoilLayers:
    """Turn a cone test into layers down to `depth`. `test` chooses among several, by LOCA_ID."""
    if not depth >= 0.5:
        raise InputError(f"--depth {depth:g} leaves no layer. Give 0.5 m or more.")
    readings = read_cone_test(file_named("FILE", str(path)), test, area_ratio)
    profile, bottom = cone_profile(readings, depth)
    return SoilLayers(readings, profile, cone_layers(profile, bottom), depth)


def _keys_of(layer: ConeLayer) -> dict[str, Any]:
    assert layer.soil.base
    given = {key: value for key in ("thickness", *_SOURCES) if (value := getattr(layer.soil, key)) is not None}
    return given | {"base": {"shear_modulus": layer.soil.base.shear_modulus}}


def _table_of(layer: ConeLayer) -> str:
    keys, name = _keys_of(layer), CLASS_NAMES[layer.soil_class]
    return "\n".join(
        [
            f"[[layer]]  # {layer.top:g} to {layer.base:g} m: {name}, Ic = {layer.behaviour_index:.2f}",
            f"thickness = {keys['thickness']:g}",
            *(f"{key} = {keys[key]:g}  # {source}" for key, source in _SOURCES.items() if key in keys),
            "[layer.base]",
            f"shear_modulus = {keys['base']['shear_modulus']:g}  # on the straight line through the readings",
        ]
    )
