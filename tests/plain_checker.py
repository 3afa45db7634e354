"""
The trees of sphinx_docs/proof_format.rst once more, in slow Python.

It takes proofs apart so that tests can falsify single steps, and is a second opinion on the result.
"""

import gzip
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import gcd

from brute_force import are_parallel, determinant
from root_units import classes

from sage_gdelta._base.arguments import KINDS
from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.hyperclique_search import advance

MAGIC = b"gdelta proof\n"


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


def spelled(numbers):
    data = bytearray(MAGIC)
    for number in numbers:
        digits = [number >> shift & 127 for shift in range(0, number.bit_length() or 1, 7)]
        data += bytes([digit + 128 for digit in digits[:-1]] + digits[-1:])
    return bytes(data)


def numbers_in(data):
    number = shift = 0
    for byte in data.removeprefix(MAGIC):
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            yield number
            number = shift = 0


def unsigned(x):
    return 2 * x if x >= 0 else -2 * x - 1


def around(trees, delta, rank, kind, columns, version, below=()):
    """Return a whole proof, as numbers, that these folded columns are the most."""
    size = len(columns)
    claim = 2 * size + 1 if kind == "any" else size
    header = [version, KINDS.index(kind), delta, rank, 1, 1, *below, ord("L"), 0, size]
    entries = [unsigned(x) for column in columns for x in column]
    return [*header, *numbers_in(trees), ord("Q"), 0, rank, 0, claim, size, *entries]


@cache
def rank_below(delta, rank, kind):
    """Return the blocks that bound the rank below, all by trees, and the kernel's bounds."""
    blocks, bounds = [], []
    for d in range(1, delta + 1 if rank >= 4 else 0):
        numbers = kernel_proof(d, rank - 1, kind)
        end = max(i for i, number in enumerate(numbers) if number == ord("U")) + 1
        blocks += [*numbers[6:end], ord("E"), d, 0, rank - 1, 0]
        bounds.append(max([*bounds, numbers[end + 5]]))
    return blocks, bounds


@cache
def kernel_proof(delta, rank, kind, budget=10**12, version=2, **options):
    """Return a proof straight from the kernel, which also finds the matrix on the way."""
    if kind == "generic" or version == 1:
        version, below, options["without"] = 1, [], ["hull"]
    else:
        below, bounds = rank_below(delta, rank, kind)
        options.setdefault("below", bounds)
    units, control, trees, columns = classes(delta, rank), Control(), bytearray(), None
    while units:
        found, taken, left, _ = advance(
            delta, rank, kind, units, control, budget, proof=trees, **options
        )
        columns = found[-1] if found else columns
        units = [unit for unit, _ in left] + units[taken:]
    return tuple(around(bytes(trees), delta, rank, kind, columns, version, below))


def saved(path, numbers):
    path.write_bytes(gzip.compress(spelled(numbers), 1))
    return path


@cache
class Anchor:
    def __init__(self, form, delta, kind):
        self.rank, self.delta, self.kind = len(form), delta, kind
        self.content = max(gcd(*column) for column in form)
        box = product(range(-delta, delta + 1), repeat=self.rank)
        self.columns = list(form)
        self.coordinates = [tuple(delta * (i == j) for i in self.places) for j in self.places]
        for c in (c[::-1] for c in box if c > (0,) * self.rank):
            u = self.column_at(c)
            if u and c not in self.coordinates and self.is_candidate(u, c):
                self.columns.append(u)
                self.coordinates.append(c)
        self.is_light = all(gcd(*u) < self.content for u in self.columns[self.rank :])

    @property
    def places(self):
        return range(self.rank)

    def column_at(self, c):
        u = [sum(self.columns[j][i] * c[j] for j in self.places) for i in self.places]
        return None if any(x % self.delta for x in u) else tuple(x // self.delta for x in u)

    def is_candidate(self, u, c):
        for i in self.places:
            basis = [u if j == i else self.columns[j] for j in self.places]
            if abs(c[i]) == self.delta and max(gcd(*v) for v in basis) < self.content:
                return False
        least_support = {"generic": self.rank, "simple": 2, "any": 1}[self.kind]
        return self.rank - c.count(0) >= least_support and (self.kind == "any" or gcd(*u) == 1)

    @cache  # noqa: B019
    def is_forbidden(self, numbers):
        columns = tuple(self.columns[number] for number in numbers)
        is_light = self.is_light and all(gcd(*u) < self.content for u in columns)
        return not (self.kind == "generic") <= abs(determinant(columns)) <= self.delta - is_light

    def coordinates_in(self, basis, number):
        basis = tuple(self.columns[n] for n in basis)
        u = self.columns[number]
        return [determinant((*basis[:i], u, *basis[i + 1 :])) for i in self.places]

    def number_like(self, w):
        def is_like(u):
            return w in (u, tuple(-x for x in u)) if self.kind == "any" else are_parallel(w, u)

        return next((n for n, u in enumerate(self.columns) if is_like(u)), None)

    def number_of(self, c):
        found = (n for n, d in enumerate(self.coordinates) if c in (d, tuple(-x for x in d)))
        return next(found, None)


@dataclass
class Node:
    anchor: Anchor
    chosen: tuple
    vertices: frozenset
    is_closed: bool = False
    children: dict = field(default_factory=dict)
    sets: tuple | None = None  # those that were named; in version 1 all count
    inner: frozenset = frozenset()

    @property
    def held(self):
        return self.inner.union(self.chosen)

    def exclude(self, u):
        if u in self.held:
            self.is_closed = True
        else:
            self.reject([u])

    def forget(self):
        self.vertices, self.inner = self.vertices | self.inner, frozenset()
        self.sets = self.sets and ()
        for child in self.children.values():
            child.forget()

    def clash(self, a, b):
        subsets = (
            combinations(self.chosen, self.anchor.rank - 2) if self.sets is None else self.sets
        )
        return any(self.anchor.is_forbidden((*subset, a, b)) for subset in subsets)

    def is_colour(self, members):
        return all(self.clash(a, b) for a, b in combinations(members, 2))

    def reject(self, vertices):
        require(self.vertices >= set(vertices))
        self.vertices -= set(vertices)

    def is_finished(self):
        return self.is_closed and not self.children


@dataclass
class Step:
    letter: str
    start: int  # of the numbers after the letter
    node: Node  # as it was before
    end: int = 0
    weights: list = field(default_factory=list)  # their places, in a cover


class PlainChecker:
    """Checks a whole proof by trees in one lane, except for its matrix."""

    def __init__(self, numbers):
        self.numbers, self.place, self.steps = numbers, 6, []
        self.version, self.kind = numbers[0], KINDS[numbers[1]]
        self.trees, self.finished, self.bounds = {}, {}, {}
        while (letter := self.letter()) != "Q":
            self.steps.append(step := Step(letter, self.place, None))
            if letter == "L":
                _, self.limit = self.take(2)
            elif letter == "E":
                d, _, rank, _ = self.take(4)
                self.bounds[d, rank] = self.bound_by_trees(d, rank)
            else:
                require(letter in "NO")
                self.visit(letter)
            step.end = self.place
        require(len(self.numbers) == self.place + 5 + numbers[3] * self.limit)
        self.bound_by_trees(*numbers[2:4])

    def bound_by_trees(self, delta, rank):
        forms = [tuple(zip(*[iter(form)] * rank)) for form in classes(delta, rank)]
        require(all(form in self.finished for form in forms))
        return max(self.finished[form] for form in forms)

    def take(self, count):
        self.place += count
        require(self.place <= len(self.numbers))
        return list(self.numbers[self.place - count : self.place])

    def take_signed(self, count):
        return [-(x + 1) // 2 if x % 2 else x // 2 for x in self.take(count)]

    def take_list(self, node):
        gaps = self.take(*self.take(1))
        members = [sum(gaps[: k + 1]) for k in range(len(gaps))]
        require(all(gaps) and node.vertices >= set(members))
        return members

    def letter(self):
        return chr(min(*self.take(1), 127))

    def visit(self, letter):
        (self.rank,) = self.take(1)
        require(2 <= self.rank <= self.numbers[3])
        form = tuple((*self.take(j + 1), *[0] * (self.rank - 1 - j)) for j in range(self.rank))
        self.delta = determinant(form)
        require(
            self.delta in range(1 if self.version == 2 else self.numbers[2], self.numbers[2] + 1)
        )
        require(all(x < column[j] for j, column in enumerate(form) for x in column[:j]))
        if letter == "N":
            anchor = Anchor(form, self.delta, self.kind)
            candidates = frozenset(range(self.rank, len(anchor.columns)))
            sets = () if self.version == 2 else None
            self.trees[form] = Node(anchor, tuple(range(self.rank)), candidates, sets=sets)
        require(form in self.trees)
        path = [self.trees[form]]
        while path:
            self.step(path)
        self.trees[form].forget()
        if self.trees[form].is_finished():
            self.finished[form] = self.limit
            del self.trees[form]

    def step(self, path):
        node, letter = path[-1], self.letter()
        step = Step(letter, self.place, replace(node))
        self.steps.append(step)
        rules = {"C": self.colouring, "S": self.symmetry}
        if self.version == 1:
            rules.update(W=self.cover, V=self.convexity)
        else:
            rules.update(H=self.hull, F=self.name_set, R=self.minors, K=self.key, T=self.triangles)
        require(letter in ("DU" if node.is_closed else ["B", "D", "U", *rules]))
        if letter == "B":
            (v,) = self.take(1)
            node.reject([v])
            vertices = frozenset(u for u in node.vertices if not node.clash(u, v))
            chosen = (*node.chosen, v)
            node.children[v] = replace(node, chosen=chosen, vertices=vertices, children={})
            path.append(node.children[v])
        elif letter == "D":
            (v,) = self.take(1)
            require(v in node.children)
            path.append(node.children[v])
        elif letter == "U":
            if path.pop().is_finished() and path:
                del path[-1].children[node.chosen[-1]]
        else:
            rules[letter](node)
        step.end = self.place

    def colouring(self, node):
        (count,) = self.take(1)
        colours = dict(zip(sorted(node.vertices), self.take(len(node.vertices))))
        require(len(node.held) + count <= self.limit and all(c < count for c in colours.values()))
        require(all(node.is_colour([v for v in colours if colours[v] == c]) for c in range(count)))
        node.is_closed = True

    def cover(self, node):
        bound, load = len(node.chosen), dict.fromkeys(node.vertices, 0)
        for _ in range(*self.take(1)):
            self.steps[-1].weights.append(self.place)
            weight, members, capacity = Fraction(*self.take(1), 2048), self.take_list(node), 1
            require(0 < weight <= 1 and node.is_colour(members))
            if not members:
                normal = self.take_signed(self.rank)
                require(self.kind == "generic" and any(normal))
                inside = {
                    number
                    for number, c in enumerate(node.anchor.coordinates)
                    if sum(x * y for x, y in zip(c, normal)) == 0
                }
                members = inside & node.vertices
                capacity = self.rank - 1 - len(inside & set(node.chosen))
            bound += weight * capacity
            load.update({v: load[v] + weight for v in members})
        bound += sum(max(0, 1 - w) for w in load.values())
        rejected = self.take_list(node)
        gains = [max(0, load[v] - 1) for v in rejected]
        require(bound - min(gains, default=0) < self.limit + 1)
        node.reject(rejected)
        node.is_closed = not rejected

    def symmetry(self, node):
        anchor, (v, *images) = node.anchor, self.take(1 + self.rank)
        require(sorted(image // 2 for image in images) == list(anchor.places))
        require(v < len(anchor.columns) and v not in node.vertices | node.held)

        def moved(c):
            return tuple(x for _, x in sorted((i // 2, (-1) ** i * x) for i, x in zip(images, c)))

        form, units = anchor.columns[: self.rank], anchor.coordinates[: self.rank]
        for unit in (tuple(x // self.delta for x in unit) for unit in units):
            c = [determinant((*form[:i], unit, *form[i + 1 :])) for i in anchor.places]
            require(anchor.column_at(moved(c)))
        image = {n: anchor.number_of(moved(anchor.coordinates[n])) for n in (v, *node.chosen)}
        require({image[n] for n in node.chosen} == set(node.chosen))
        node.reject([image[v]])

    def convexity(self, node):
        (u, e), (f,), (j,) = self.take(2), self.take_signed(1), self.take(1)
        present = {*node.chosen, *node.vertices}
        require(self.kind != "generic" and u in present and e in node.chosen and abs(f) <= 1)
        columns = node.anchor.columns
        way = [f * x - y for x, y in zip(columns[e], columns[u])]
        require(0 < j < gcd(*way))
        w = tuple(x + j * y // gcd(*way) for x, y in zip(columns[u], way))
        require(any(w) and node.anchor.number_like(w) not in present)
        node.exclude(u)

    def hull(self, node):
        denominator, count = self.take(2)
        require(denominator > 0 and 1 <= count <= self.rank)
        terms = [(*self.take(1), *self.take_signed(1)) for _ in range(count)]
        u, columns = terms[0][0], node.anchor.columns
        require(u in node.held | node.vertices and all(n in node.held for n, _ in terms[1:]))
        require(sum(abs(x) for _, x in terms) <= denominator)
        total = [sum(x * columns[n][i] for n, x in terms) for i in range(self.rank)]
        require(any(total) and not any(x % denominator for x in total))
        like = node.anchor.number_like(tuple(x // denominator for x in total))
        require(like not in node.held)
        if like in node.vertices:
            require(u in node.held)
            node.reject([like])
            node.inner |= {like}
        else:
            node.exclude(u)

    def take_independent(self, node, count):
        numbers = self.take(count)
        require(set(numbers) <= set(node.chosen))
        rests = combinations(range(self.rank), self.rank - count)
        columns = node.anchor.columns
        require(any(determinant(tuple(columns[n] for n in (*numbers, *rest))) for rest in rests))
        return numbers

    def name_set(self, node):
        node.sets += (self.take_independent(node, self.rank - 2),)

    def minors(self, node):
        numbers = self.take_independent(node, self.rank - 1)
        node.reject([v for v in node.vertices if node.anchor.is_forbidden((*numbers, v))])

    def key(self, node):
        anchor, basis = node.anchor, self.take_independent(node, self.rank)
        listed, columns = self.take(*self.take(1)), tuple(anchor.columns[n] for n in basis)
        content = max(gcd(*u) for u in columns)
        require(abs(determinant(columns)) == self.delta)
        require(content == anchor.content if listed else content < anchor.content)
        limit = max(sum(x * x for x in anchor.coordinates[n]) for n in node.held | node.vertices)
        node.is_closed = not listed
        for u in listed:
            require(
                u < len(anchor.columns) and (self.kind == "any" or gcd(*anchor.columns[u]) == 1)
            )
            require(sum(x * x for x in anchor.coordinates_in(basis, u)) > limit)
            node.exclude(u)

    def triangles(self, node):
        number, colours = self.take(2)
        require(number in node.chosen)
        modularities = range(1, self.delta // gcd(*node.anchor.columns[number]) + 1)
        below = [self.bounds.get((d, self.rank - 1)) for d in modularities]
        require(None not in below)
        pairs = [ends - node.held for ends in pairs_of(node, number)]
        for _ in range(colours):
            colour = [set(self.take(2)) for _ in range(*self.take(1))]
            require(colour)
            for ends in colour:
                require(ends in pairs)
                pairs.remove(ends)
            for one, other in combinations(colour, 2):
                require(any(a != b and node.clash(a, b) for a in one for b in other))
        require(colours + len(pairs) < self.limit - max(below))
        node.is_closed = True


def primitive(u):
    return tuple(x // gcd(*u) for x in u)


def pairs_of(node, number):
    is_simple, columns = node.anchor.kind == "simple", node.anchor.columns
    points = {
        n: primitive(columns[n]) if is_simple else columns[n] for n in node.held | node.vertices
    }
    e = primitive(columns[number])
    for n, a in list(points.items()):
        minors = (a[i] * e[j] - a[j] * e[i] for i, j in combinations(range(len(e)), 2))
        if is_simple and gcd(*minors) > 1:
            del points[n]
            yield {n}
    for (m, a), (n, b) in combinations(points.items(), 2):
        sums = [tuple(s * x + t * y for x, y in zip(a, b)) for s in (1, -1) for t in (1, -1)]
        if e in sums:
            yield {m, n}


def accepts(numbers):
    try:
        PlainChecker(numbers)
    except Refused:
        return False
    return True
