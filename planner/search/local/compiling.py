"""How the search's functions are compiled, and how they share the state at no cost."""

import pickle
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from planner.search.local import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing is allocated, so reference counting (_nrt) is off: it would take most of the time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_njit: Any = numba.njit  # its stubs lack these options


def compiled(function: Function) -> Function:
    """For a function that only compiled ones call."""
    return _once(_njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """For a very short one."""
    return _once(_njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def _once(dispatcher: Any) -> Any:
    """numba would compile a function anew for each whole number that it is called with."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template(
        tuple(map(types.unliteral, kinds)), named
    )
    return dispatcher


def entry(function: Function) -> Function:
    """For the one that Python calls. Its cached code holds all the others."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache.folder())  # type: ignore[attr-defined]
    try:
        return _njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


def load_cached(dispatcher: Any, *arguments: object) -> bool:
    """Load an entry's code for such arguments if it is cached; never compile.

    A plain call would first load numba's whole compiler, which takes half a second.
    """
    if not dispatcher.signatures:
        load = getattr(dispatcher._cache, "_load_overload", dispatcher._cache.load_overload)
        try:
            result = load(tuple(map(numba.typeof, arguments)), dispatcher.targetctx)
        except (OSError, EOFError, pickle.UnpicklingError):
            return False
        if result is not None:
            dispatcher.add_overload(result)
    return bool(dispatcher.signatures)


class _Reference(types.Type):
    """A pointer to a named tuple. numba would copy each of its arrays' headers at every call."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:  # type: ignore[override]
        return kind.target.types[kind.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _field(_context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


@intrinsic
def by_reference(_typing: Any, target: Any) -> Any:
    """The same fields, valid until the calling function returns."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(target)(target), generate
