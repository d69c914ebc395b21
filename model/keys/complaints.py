"""Turn pydantic's errors into messages that name the key, the value, the cause and the remedy."""

import json
from collections.abc import Mapping
from typing import Any, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from mudline.model.errors import did_you_mean
from mudline.model.keys.declarations import choices, declared_keys, inner_table

_MOST_COMPLAINTS = 10


def explain(root: type[BaseModel], error: ValidationError) -> str:
    # An unknown key comes first, since it is often the missing one misspelt.
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = [_complaint(root, fault) for fault in faults[:_MOST_COMPLAINTS]]
    if len(faults) > _MOST_COMPLAINTS:
        lines.append(f"There are {len(faults) - _MOST_COMPLAINTS} more faults.")
    return "\n".join(lines)


def _complaint(root: type[BaseModel], fault: ErrorDetails) -> str:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in fault["loc"])
    table, field, labelled = root, None, False
    for name in (part for part in fault["loc"] if isinstance(part, str)):
        if field and get_origin(field.annotation) is dict and not labelled:
            labelled = True  # this part is the user's own name for a table
            continue
        table = (field and inner_table(field)) or table
        field = table.model_fields.get(name)
    given = fault["input"]
    subject = key if isinstance(given, Mapping) else f"{key} = {shown(given)}"
    match fault["type"]:
        case "extra_forbidden":
            return f"{subject}: mudline has no such key. {_suggestion(root, table, str(fault['loc'][-1]))}"
        case "missing" if field:
            options = f" ({', '.join(choices(field))})" if choices(field) else ""
            return f"{key} is missing. Add it: {field.description}{options}."
        case "value_error":
            return f"{subject}: {fault['ctx']['error']}" if key else str(fault["ctx"]["error"])
        case "literal_error" if field:
            guess = did_you_mean(str(given), choices(field), quote='"')
            return f"{subject}: this is not one of the choices. {guess}Use one of {', '.join(choices(field))}."
        case "tuple_type" if field and inner_table(field):
            return f"{subject}: this must be a list of tables. Head each one [[{key}]], with double brackets."
        case "tuple_type":
            return f"{subject}: this must be a list. Put the values in square brackets."
        case "model_type" | "dict_type":
            return f"{subject}: this must be a single table. Head it [{key}] and put its keys below."
        case "bool_parsing" | "bool_type":
            return f"{subject}: this is a switch. Use true or false."
        case "string_type":
            return f"{subject}: this must be text. Put it in quotes."
    return f"{subject}: {fault['msg']}."


def shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _suggestion(root: type[BaseModel], table: type[BaseModel], name: str) -> str:
    synonyms = {"permeability": "hydraulic_conductivity", "soil": "layer", "burial_depth": "cover"}
    name = synonyms.get(name, name[:80])
    elsewhere = [key for key in declared_keys(root) if key.rpartition(".")[2] == name]
    if elsewhere and name not in table.model_fields:
        return f"It belongs under another heading. Did you mean {' or '.join(elsewhere)}?"
    return did_you_mean(name, table.model_fields).strip() or f"The keys here are {', '.join(table.model_fields)}."
