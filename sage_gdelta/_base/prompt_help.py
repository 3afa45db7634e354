"""Corrects what ``function?`` shows at Sage's prompt. Free of Sage."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any


def keyword_help[Function: Callable[..., Any]](function: Function) -> Function:
    """Without this, Sage gives the defaults of positional arguments to keyword-only ones."""
    vars(function)["_sage_argspec_"] = partial(inspect.getfullargspec, function)
    return function
