"""The JSON in which problems, plans and results are stored.

Its keys are the dataclasses' field names, so a new field is a new format: see ``migrations``.
"""

import json
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Record = TypeVar("Record")

SIGNS_OF_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError)
_AS_STORED = (float, int, NoneType)


def dump(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def parse(kind: type[Record], text: str) -> Record:
    record = _typed(kind, json.loads(text))
    if not isinstance(record, kind):
        raise TypeError(f"This is no {kind.__name__}.")
    return record


def _plain(value: object) -> object:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"A {type(value).__name__} cannot be stored.")


_field_types = cache(get_type_hints)


@cache
def _form(kind: Any) -> tuple[Any, Any]:
    """The type without its ``| None``, and the type of its elements if it is a tuple."""
    if get_origin(kind) is UnionType:
        kind = next(option for option in get_args(kind) if option is not NoneType)
    return kind, get_args(kind)[0] if get_origin(kind) is tuple else None


def _typed(kind: Any, value: Any) -> Any:
    if kind is str or isinstance(value, _AS_STORED):
        return value
    kind, element = _form(kind)
    if kind is datetime:
        return datetime.fromisoformat(value)
    if element is not None:
        return tuple(_typed(element, entry) for entry in value)
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _typed(types[name], entry) for name, entry in value.items()})
    return value
