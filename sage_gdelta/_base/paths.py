"""What a path names. Free of Sage."""

import os
from itertools import count


def is_irregular(path: str) -> bool:
    """Return whether something other than a regular file is there, such as a pipe or a device."""
    return os.path.exists(path) and not os.path.isfile(path)


def free_name(stem: str) -> str:
    """Return the first of ``stem-1``, ``stem-2``, ... at which there is nothing."""
    names = (f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def escape_control_characters(message: str) -> str:
    """A file name may hold a newline, or codes that a terminal would obey."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
