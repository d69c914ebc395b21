"""The fields at sampled points, as a dictionary that also goes straight into a data frame."""

from collections.abc import KeysView

import numpy as np

from mudline.model.arrays import Array
from mudline.model.outcome.exhibits import component_names


class Samples(dict[str, Array]):
    """The fields by name. A vector or a tensor has its components along its last axis.

    A data frame takes only flat columns, and asks for them through `keys()`. So that alone lists the points' places,
    and each component by itself, such as `displacement_amplitude_z`.
    """

    def __init__(self, fields: dict[str, Array], points: Array, axes: str) -> None:
        super().__init__(fields)
        self._columns = {axis: points["xyz".index(axis)] for axis in ("xyz" if axes == "xyz" else "xz")}
        for name, values in fields.items():
            if values.shape == points.shape[1:]:
                self._columns[name] = values
            else:
                components = enumerate(component_names(axes, values.shape[-1]))
                self._columns |= {f"{name}_{component}": values[..., number] for number, component in components}

    def __missing__(self, name: str) -> Array:
        return np.asarray(self._columns[name])

    def keys(self) -> KeysView[str]:  # type: ignore[override]
        return self._columns.keys()
