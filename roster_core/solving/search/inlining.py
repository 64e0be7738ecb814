"""Marking a function as part of the kernel. No part of the search is here.

Numba would optimise each function with all that it calls, and make machine code of it, and then do
both again for its caller. Here only the kernel's entry points get that, which halves the compiling.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.imputils import lower_builtin
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Python can still call it. Compiled code must give it every argument, by position."""

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, args: Any, _: Any) -> Any:
            return _translated(function, tuple(map(types.unliteral, args))).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        callee = _translated(function, tuple(signature.args))
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, args)

    return function


class _OnlyLinked(JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is never run, but only copied into its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _translated(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    flags, target = compiler.Flags(), cpu_target.target_context
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.forceinline = True
    # Nothing here allocates, and reference counting would triple the cost of a move.
    flags.nrt, flags.error_model = False, "numpy"
    library = _OnlyLinked(target.codegen(), function.__name__)
    return compiler.compile_extra(
        cpu_target.typing_context, target, function, args, None, flags, {}, library
    )
