"""PARI, which much of Sage calls, crashes the process on any thread but the main one. No Sage."""

import threading

# Read once: in a child that another thread forks, Python calls that thread the main one.
_MAIN_THREAD = threading.main_thread().ident


def on_main_thread() -> bool:
    return threading.get_ident() == _MAIN_THREAD


def require_main_thread(subject: str) -> None:
    if not on_main_thread():
        raise RuntimeError(
            f"{subject} needs the main thread, since it uses parts of Sage that crash on any "
            "other; call it there, or use processes in place of threads"
        )
