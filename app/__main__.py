"""Start the command line."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    # Searching what is imported for garbage, again and again and at the end, would take longer than most solves.
    gc.disable()
    from mudline import cli

    gc.freeze()
    gc.enable()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 3, 3)
    atexit.register(gc.freeze)
    cli.main()


if __name__ == "__main__":
    main()
