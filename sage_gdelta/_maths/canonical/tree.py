"""The search for the least leaf, by choosing points and refining an ordered partition."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from ..._base.columns import Column
from .points import Permutation, Points


class Node(NamedTuple):
    trace: list[Any]  # the values of the invariants, as far as they are new at this node
    chosen: tuple[int, ...]
    cells: list[list[int]]


class Leaf(NamedTuple):
    chosen: tuple[int, ...]
    order: list[int]  # the earlier point of each opposite pair


class Tree:
    """Finds the least leaf, its Hermite form, and generators of the automorphism group."""

    def __init__(self, points: Points) -> None:
        self._points = points
        self.automorphisms = list(points.plain_automorphisms())
        # The least traces so far, one for each depth, and the leaves that have them.
        self._traces: list[list[Any]] = []
        self._leaves: dict[tuple[Column, ...], Leaf] = {}
        self._visit(self._refined((), [list(range(len(points)))]))
        self.form = min(self._leaves)
        self.order = self._leaves[self.form].order

    def _refined(self, chosen: tuple[int, ...], cells: list[list[int]]) -> Node:
        trace: list[Any] = []
        for invariant in self._points.invariants:
            if len(cells) == len(self._points):
                break
            others = [p for cell in cells if len(cell) > 1 for p in cell]
            values = iter(invariant(chosen, others))
            parts = []
            for cell in cells:
                if len(cell) == 1:
                    parts.append(cell)
                    continue
                ranked = sorted(zip(cell, values), key=itemgetter(1))
                trace += map(itemgetter(1), ranked)
                parts += [[p for p, _ in part] for _, part in groupby(ranked, itemgetter(1))]
            cells = parts
        return Node(trace, chosen, cells)

    def _visit(self, node: Node) -> int:
        """Search below ``node``, and return the depth of the node at which to go on."""
        depth = len(node.chosen)
        if depth == len(self._traces) or node.trace < self._traces[depth]:
            self._traces[depth:] = [node.trace]
            self._leaves = {}
        elif node.trace > self._traces[depth]:
            return depth - 1
        if len(node.cells) == len(self._points):
            return self._visit_leaf(node)
        visited = _Orbits(self.automorphisms, node.chosen)
        for child in self._children(node):
            if visited.add(child.chosen[-1]) and (resume := self._visit(child)) < depth:
                return resume
        return depth - 1

    def _children(self, node: Node) -> Iterator[Node]:
        """Yield a child for each orbit, but none whose trace is beaten."""
        depth = len(node.chosen) + 1
        tried = _Orbits(self.automorphisms, node.chosen)
        # A tie most likely gives an automorphism, so it goes first. An improvement waits for its
        # siblings, lest we search below one that the next improves on.
        improvements: list[Node] = []
        for p in min((cell for cell in node.cells if len(cell) > 1), key=len):
            if not tried.add(p):
                continue
            child = self._refined((*node.chosen, p), node.cells)
            if depth < len(self._traces) and child.trace >= self._traces[depth]:
                yield child
            elif not improvements or child.trace < improvements[0].trace:
                improvements = [child]
            elif child.trace == improvements[0].trace:
                improvements.append(child)
        yield from improvements

    def _visit_leaf(self, node: Node) -> int:
        earlier_of_pair: dict[int, int] = {}
        for (p,) in node.cells:
            earlier_of_pair.setdefault(p // 2, p)
        leaf = Leaf(node.chosen, list(earlier_of_pair.values()))
        twin = self._leaves.setdefault(self._points.hermite_form(leaf.order), leaf)
        if twin is leaf:
            return len(leaf.chosen) - 1
        automorphism = [0] * len(self._points)
        for p, q in zip(twin.order, leaf.order):
            automorphism[p], automorphism[p ^ 1] = q, q ^ 1
        self.automorphisms.append(automorphism)
        # From where the two paths part, this branch is the image of one that has been searched.
        if [automorphism[p] for p in twin.chosen] != list(leaf.chosen):
            return len(leaf.chosen) - 1
        return next(i for i, (p, q) in enumerate(zip(twin.chosen, leaf.chosen)) if p != q)


class _Orbits:
    """A union of orbits under those of a growing list of permutations that fix given points."""

    def __init__(self, permutations: list[Permutation], fixed: tuple[int, ...]) -> None:
        self._permutations = permutations
        self._fixed = fixed
        self._examined = 0
        self._generators: list[Permutation] = []
        self._members: set[int] = set()
        self._unexpanded: list[int] = []

    def add(self, point: int) -> bool:
        """Add the orbit of ``point``, and return whether it is new."""
        if self._members:
            self._close()
        if point in self._members:
            return False
        self._members.add(point)
        self._unexpanded.append(point)
        return True

    def _close(self) -> None:
        fresh = [
            g for g in self._permutations[self._examined :] if all(g[p] == p for p in self._fixed)
        ]
        self._examined = len(self._permutations)
        if fresh:
            self._generators += fresh
            self._unexpanded = list(self._members)
        while self._unexpanded:
            p = self._unexpanded.pop()
            images = {g[p] for g in self._generators} - self._members
            self._members |= images
            self._unexpanded += images
