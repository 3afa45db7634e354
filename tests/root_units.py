"""The root units of the hyperclique search, one for each Hermite class, and a run through them."""

from functools import cache
from itertools import batched

from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.hermite_classes import hermite_classes
from sage_gdelta._kernel.hyperclique_search import advance
from sage_gdelta._search.problem import Listing, Width

UNLIMITED = 10**15


def classes(delta, rank):
    return units_in(hermite_classes(delta, rank), rank)


def units_in(table, rank):
    return list(batched(table, rank**2))


@cache
def bounds_below(delta, rank, kind):
    """The exact bounds for the triangles, from searches that have none of the rules of the hull."""
    value = search(delta, rank - 1, kind, classes(delta, rank - 1), below=(), without=["hull"])[0]
    smaller = bounds_below(delta - 1, rank, kind) if delta > 1 else ()
    return (*smaller, max([value, *smaller]))


def search(delta, rank, kind, units, floor=0, budget=UNLIMITED, **options):
    """Return the record, the matrices that were reported, and the number of nodes."""
    if "collect" in options:
        invalid = Listing(delta, rank, kind, collect=options["collect"]).goal()["without"]
    else:
        invalid = Width(delta, rank, kind).goal()["without"] if "width" in options else []
    options["without"] = [*invalid, *options.get("without", ())]
    if kind != "generic" and rank > 2 and "below" not in options:
        options["below"] = bounds_below(delta, rank, kind)
    control, stack, matrices, all_nodes = Control(floor), list(units), [], 0
    while stack:
        found, taken, left, nodes = advance(delta, rank, kind, stack, control, budget, **options)
        assert taken >= 1
        assert all(share > 0 for _, share in left) and sum(share for _, share in left) < 1.001
        stack[:taken] = [unit for unit, _ in left]
        matrices += found
        all_nodes += nodes
    return control.best, matrices, all_nodes
