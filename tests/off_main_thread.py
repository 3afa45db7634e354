"""
Runs the examples of every public function, with each call first on another thread.

It fails if a call crashes or answers otherwise than on the main thread, and prints the functions
that refuse. It needs a whole Sage, but no pytest, so that it can try any installation.
"""

import doctest
import faulthandler
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import wraps

import public_interface
from sage.repl.preparse import preparse

# These take paths that the examples do not: long integers, large matrices and other algorithms.
MORE_EXAMPLES = """
sage: from sage_gdelta import *
sage: from sage_gdelta import bounds, constructions, geometry, tables
sage: [g_delta(24, 2, algorithm=name) for name in (None, "cliquer", "paper", "hyperclique")]
sage: g_delta(12, 3, algorithm="paper", time_limit=600), s_delta(7, 2), h_delta(4, 3)
sage: bounds.summary(10^30, 2), bounds.summary(10^90, 3), bounds.upper(2^128, 10^50)
sage: count_hermite_forms((2^61 - 1) * 10007^2, 3, "operations")
sage: A = matrix(14, 30, lambda i, j: ZZ(i + 2)^(j + 1) % 101 % 7 - 3)
sage: modularity(A), modularity(10^30 * A[:5]), modularity(A[:5] / 7), is_generic(A[:4])
sage: constructions.dual(A), constructions.scale(10^30 * A, 2), canonical_form(10^30 * A[:3])
sage: is_equivalent(A, -A, certificate=True), geometry.simplex_volume(10^30 * A[:3])
sage: B = identity_matrix(60); B[0, 0] = 6
sage: modular_solutions(B), is_equivalent(B, -B, certificate=True)
sage: largest_minor(graphs.CompleteGraph(14).incidence_matrix(oriented=True), time_limit=0.5)
sage: tables.best_known(120, 5).matrix, tables.best_known(1424, 12).matrix
"""
refusing, depth = set(), 0


def outcome(function, arguments, options):
    try:
        return function(*arguments, **options), None
    except Exception as error:
        return None, error


def tried_on_both(function):
    @wraps(function)
    def call(*arguments, **options):
        global depth
        if depth or threading.current_thread() is not threading.main_thread():
            return function(*arguments, **options)
        depth += 1
        with ThreadPoolExecutor() as pool:
            there = pool.submit(outcome, function, arguments, options).result()
        value, error = here = outcome(function, arguments, options)
        depth -= 1
        if isinstance(there[1], RuntimeError) and "needs the main thread" in str(there[1]):
            refusing.add(function.__name__)
        elif options.get("time_limit", 600) < 600:
            if type(there[1]) is not type(error):
                raise SystemExit(f"{function.__name__} gave {there}, not {here}")
        elif repr(there) != repr(here):
            raise SystemExit(f"{function.__name__} gave {there}, not {here}")
        if error:
            raise error
        return value

    return call


def run_examples(text):
    namespace = {}
    exec("from sage.all import *", namespace)
    text = text.replace("sage: ", ">>> ").replace("....:", "...")
    for example in doctest.DocTestParser().get_examples(text):
        try:
            exec(preparse(example.source), namespace)
        except Exception:
            if example.exc_msg is None:
                raise


if __name__ == "__main__":
    import sage.all  # noqa: F401

    faulthandler.enable()
    warnings.simplefilter("ignore")
    functions = list(public_interface.functions())
    for module, name in functions:
        setattr(module, name, tried_on_both(getattr(module, name)))
    for module, name in functions:
        run_examples(getattr(module, name).__doc__)
    run_examples(MORE_EXAMPLES)
    print(*sorted(refusing))
