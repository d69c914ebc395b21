"""Bring a `results.json` of an earlier format up to the present one."""

import copy
from typing import Any

_STATUSES = {"passes": "passed", "fails": "failed", "onset passed": "inconclusive", "not checked": "not checked"}


def migrated(saved: dict[str, Any]) -> dict[str, Any]:
    return _from_format_1(copy.deepcopy(saved)) if saved["format"] == 1 else saved


def _from_format_1(saved: dict[str, Any]) -> dict[str, Any]:
    """Give each check a status, and write out the values that the case ran with, where they are no longer defaults."""
    for check in saved.get("checks", ()):
        check.setdefault("name", "")
        check["status"] = check.get("status") or _STATUSES[check["outcome"]]
    # The earliest files have no such list, and in them a key that holds its default was left out.
    saved.setdefault("defaults", ["burial.scour_allowance", "span.deflection_limit"])

    case = saved["case"]
    backfill = case.get("trench", {}).get("backfill")
    for soil in [*case.get("layer", ()), *case.get("mesh", {}).get("soil", {}).values(), backfill or {}]:
        if "relative_density" in soil:
            soil["cyclic_strength_fit"] = "published"
    if "imperfection_height" in saved["method"]:
        case["burial"].setdefault("imperfection_height", saved["method"]["imperfection_height"])
        if backfill and "friction_angle" in backfill:
            case["burial"].setdefault("uplift_factor", saved["method"]["uplift_factor"])
    if coating := case.get("pipe", {}).get("coating"):
        coating["bonded"] = True
    if (span := case.get("span")) and span["ends"] == "soil" and "soil_stiffness" not in span:
        span.setdefault("soil", "rigid")
    if (route := case.get("route")) and "soil" not in route:
        case["route"] = {"lateral_friction": 0.6, "stability_factor": 1.32} | route
    return saved
