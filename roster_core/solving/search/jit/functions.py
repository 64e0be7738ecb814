"""Marking a function as part of the kernel."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

from roster_core.solving.model import costs

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Let compiled code call the function. Called from Python, it is still plain Python.

    NumPy's error model leaves out the checks for division by zero, which slow every loop.
    """
    register_jitable(error_model="numpy", forceinline=True)(function)
    return function


# The model's rules and costs are written once, for NumPy and for the kernel alike.
for _function in vars(costs).values():
    if getattr(_function, "__module__", None) == costs.__name__:
        compiled(_function)
