"""One module for each analysis: a case goes in and an outcome comes out. No files are read or written. Internal."""

from collections.abc import Callable

from mudline.model.case import Case
from mudline.model.measurements import Measurements
from mudline.model.outcome import Outcome
from mudline.studies import allowable_span, burial, pier, pipe, route, seabed, span

STUDIES: dict[str, Callable[[Case, Measurements], Outcome]] = {
    "seabed": seabed.run,
    "pipe": pipe.run,
    "burial": burial.run,
    "pier": pier.run,
    "span": span.run,
    "allowable-span": allowable_span.run,
    "route": route.run,
}
