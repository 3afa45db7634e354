"""
Describes what users' programs can rely on, as lists of words.

A positional argument is ``POSITION:name``, a keyword-only one or a flag is its name, and either
ends in ``=default`` if it may be left out. An attribute is ``.name``.
"""

import argparse
import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import sage_gdelta
from sage_gdelta._cli import _parser

REFERENCE = Path(__file__).parents[1] / "sphinx_docs" / "reference"


def modules_in_the_reference():
    text = "".join(page.read_text(encoding="utf-8") for page in REFERENCE.glob("*.rst"))
    return sorted(re.findall(r"automodule:: (\S+)", text))


def functions():
    """Yield the module and the name of each public function."""
    for module in map(import_module, modules_in_the_reference()):
        names = (name for name in module.__all__ if inspect.isfunction(getattr(module, name)))
        yield from ((module, name) for name in names)


def describe():
    interface = {
        "sage_gdelta": [f".{name}" for name in dir(sage_gdelta)],
        "from sage_gdelta import *": [f".{name}" for name in sage_gdelta.__all__],
    }
    for module in map(import_module, modules_in_the_reference()):
        for name in module.__all__:
            interface.update(_python_object(f"{module.__name__}.{name}", getattr(module, name)))
    interface.update(_command(_parser()))
    return interface


def _python_object(name, value):
    if not inspect.isclass(value):
        parameters = inspect.signature(value).parameters.values()
        yield name, [_parameter(*numbered) for numbered in enumerate(parameters)]
        return
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    members = sorted({*vars(value), *(field.name for field in fields)})
    public = [member for member in members if not member.startswith("_")]
    yield name, [f".{member}" for member in public]
    for member in public:
        method = getattr(value, member, None)
        if inspect.isfunction(method) or inspect.ismethod(method):
            yield from _python_object(f"{name}.{member}", method)


def _parameter(position, parameter):
    if parameter.kind is parameter.VAR_KEYWORD:
        return "**=none"
    place = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{position}:"
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return place + parameter.name + default


def _command(parser):
    """An argument is followed by ``name accepts choice`` for each of its choices."""
    words, position = [], 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subcommand in action.choices.values():
                yield from _command(subcommand)
            continue
        names = action.option_strings or [f"{position}:{action.metavar}"]
        position += not action.option_strings
        value = " VALUE" if action.option_strings and action.nargs != 0 else ""
        default = None if action.default is argparse.SUPPRESS else action.default
        words += [name + value + ("" if action.required else f"={default}") for name in names]
        words += [f"{names[0]} accepts {choice}" for choice in action.choices or ()]
    yield parser.prog, words


def breaks(released, current):
    """Return each way in which a program for the first interface could fail on the second."""
    found = [f"{name} is gone" for name in released if name not in current]
    for name in released.keys() & current.keys():
        old, new = set(released[name]), set(current[name])
        # An argument may gain a default.
        found += [f"{name} lost {word}" for word in old - new - {w.split("=")[0] for w in new}]
        found += [f"{name} needs {word}" for word in new - old if _is_required(word)]
    return sorted(found)


def _is_required(word):
    return not (word.startswith(".") or "=" in word or " accepts " in word)
