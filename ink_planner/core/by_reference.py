"""Lets kernels pass a named tuple of arrays as one pointer.

numba copies every field of every array into each call. For a tuple of a dozen arrays that
triples the time to compile, and slows each call that is not inlined.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba  # noqa: F401  Its top first, or two threads may each load half of it.
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, register_model

Bundle = TypeVar("Bundle")


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.bundle

    @property
    def mangling_args(self) -> Any:
        return "Reference", (self.bundle,)


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.bundle).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        field = reference.bundle[reference.bundle.fields.index(name)]
        return Reference(field) if isinstance(field, types.BaseNamedTuple) else field


def _load_field(context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
    index = reference.bundle.fields.index(name)
    field, pointer = reference.bundle[index], cgutils.gep_inbounds(builder, value, 0, index)
    if isinstance(field, types.BaseNamedTuple):
        return pointer
    return impl_ret_borrowed(context, builder, field, builder.load(pointer))


def _refer(_: Any, bundle: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(bundle)(bundle), generate


register_model(Reference)(_Pointer)
infer_getattr(_Fields)
lower_getattr_generic(Reference)(_load_field)

# For a kernel's own argument: the result reads like the tuple, until that kernel returns.
by_reference = cast(Callable[[Bundle], Bundle], intrinsic(_refer))
