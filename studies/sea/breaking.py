"""The height to use for a wave that may break."""

from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Caution, Notes
from mudline.model.waves.wave import Wave


def unbroken(wave: Wave, depth: float, key: str, height: float, limit: float) -> tuple[float, Notes]:
    """`limit` is the highest that does not break, and `key` is where the case gives the height."""
    if height <= limit * (1 + 1e-12):
        return height, []
    if wave.breaking == "refuse":
        raise InputError(
            f"{key} = {height:g} m: this wave would break, since the highest in {depth:g} m "
            f'of water is {limit:.4g} m. Lower it, or set wave.breaking = "limit" to use that highest wave.'
        )
    return limit, [
        Caution(f"A wave {height:g} m high would break, so the highest unbroken one is used: {limit:.4g} m.")
    ]
