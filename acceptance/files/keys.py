"""Checking a document's keys against a pydantic model, with an error in the user's terms."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from acceptance.errors import AcceptanceError, suggestion
from acceptance.files.text import shown

_EXPECTED = {
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
    "list_type": "a list",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "float_type": "a number",
    "float_parsing": "a number, as in 1250.5",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], data: object) -> Model:
    """`data` as a pydantic `model`, or one error that names the first key at fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the more useful to report.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise _key_error(model, data, fault) from None


def _key_error(model: type[BaseModel], data: object, fault: ErrorDetails) -> AcceptanceError:
    steps = list(_steps(data, fault))
    key = next((step for step in reversed(steps) if isinstance(step, str)), None)
    name = _path(steps) or "the content"
    context, value = fault.get("ctx", {}), fault["input"]
    if fault["type"] == "extra_forbidden":
        message = f"there is no key {name}. {_unknown_key_remedy(model, steps)}"
    elif fault["type"] == "missing":
        message = f"{name} is missing. Add it."
    elif fault["type"] == "literal_error" and (words := re.findall("'(.*?)'", context["expected"])):
        message = f"{name} is {shown(value)}. {suggestion(str(value), words)}"
    elif fault["type"] in _EXPECTED:
        message = f"{name} is {shown(value)}; it must be {_EXPECTED[fault['type']]}."
    else:
        rule = re.sub(r"^\w+ should", "it must", fault["msg"]).replace(" after validation", "")
        message = f"{name} is {shown(value)}; {rule}."
    return AcceptanceError(message, key=key)


def _steps(data: Any, fault: ErrorDetails) -> Iterator[str | int]:
    """The keys and indices that lead to a fault, without the members of unions that pydantic puts between."""
    for depth, step in enumerate(fault["loc"], 1):
        if (isinstance(data, Mapping) and step in data) or (
            isinstance(data, list | tuple) and isinstance(step, int) and step < len(data)
        ):
            data = data[step]  # type: ignore[index]
            yield step
        elif fault["type"] == "missing" and depth == len(fault["loc"]):
            yield step


def _path(steps: list[str | int]) -> str:
    """`boundary[2].accept_at`, counting from 1 as a person does."""
    path = ""
    for step in steps:
        if isinstance(step, int):
            path += f"[{step + 1}]"
        else:
            path += "." + (step if re.fullmatch(r"[-\w]{1,50}", step) else shown(step))
    return path.removeprefix(".")


def _tables(annotation: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """Each table within a model, and the keys that it takes."""
    fields = getattr(annotation, "model_fields", None)
    if fields is None:
        for member in getattr(annotation, "__args__", ()):
            yield from _tables(member, path)
    else:
        yield path, list(fields)
        for name, info in fields.items():
            yield from _tables(info.annotation, (*path, name))


def _unknown_key_remedy(model: type[BaseModel], steps: list[str | int]) -> str:
    *parents, key = [step for step in steps if isinstance(step, str)] or [""]
    tables = list(_tables(model))
    for path, keys in tables:
        if key in keys and list(path) != parents:
            return (
                f"Move it under [{'.'.join(path)}]." if path else "Move it to the top, above every [table]."
            )
    known = [name for path, keys in tables if list(path) == parents for name in keys]
    return suggestion(key, dict.fromkeys(known)) if known else "Remove it."
