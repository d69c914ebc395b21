"""The array type used in annotations; docstrings give each array's axes."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

Numbers = Any  # a number, or an array of them
