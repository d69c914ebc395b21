"""The units of the fields in ParaView's files."""

_BY_ENDING = {
    "phase": "deg",
    "pressure": "Pa",
    "stress": "Pa",
    "velocity": "m/s",
    "moment": "N m",
    "displacement": "m",
    "elevation": "m",
    "level": "m",
    "mode": "m",
}


def field_unit(name: str) -> str:
    """Empty for a ratio, a flag or the number of a region."""
    quantity = name.removesuffix("_amplitude").removesuffix("_std").rstrip("_0123456789")
    return _BY_ENDING.get(quantity.rpartition("_")[2], "")
