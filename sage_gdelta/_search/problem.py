"""One type for each question that a search answers. Matrices are folded, as in ``signs``."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

from .._base.arguments import symbol
from .._base.columns import Columns
from .._base.paths import escape_control_characters
from .._base.signs import unfolded_size
from .._kernel import hyperclique_search, rank_two
from .._kernel.control import Control
from .._kernel.hermite_classes import MAX_ENTRIES, hermite_classes
from . import proof_blocks
from .plain_data import WHOLE, Part, Report, Shape, Unit
from .roots import Roots, scattered
from .signed_forms import signed_forms
from .vector_path import vector_path

# In rank 3 the triangles save no time.
_LEAST_RANK_FOR_TRIANGLES = 4


class Below(NamedTuple):
    """What is proven of the rank below. Any such bounds are sound, so no checkpoint keeps them."""

    bounds: tuple[int, ...] = ()  # entry d - 1 holds for every modularity up to d
    is_exact: bool = False
    likely: tuple[int, ...] = ()  # what exact bounds would be; never more than a guess


@dataclass(frozen=True)
class Problem:
    """
    A hyperclique search for more than ``floor`` columns, with a root unit for each Hermite class.

    Saved errors name this class and ``CheckpointError``, so both must stay here.
    """

    delta: int
    rank: int
    kind: str
    floor: int = 0
    below: Below = field(default=Below())
    keeps_first_rules: bool = False  # for a checkpoint that was begun without the key

    method: ClassVar[str] = "hyperclique"
    collects: ClassVar[bool] = False
    key_fields: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        # A Sage integer would make a cluster's workers import Sage.
        vars(self).update(delta=int(self.delta), rank=int(self.rank), floor=int(self.floor))

    def key(self) -> dict[str, Any]:
        """Return what tells the search from others in a checkpoint. The order matters."""
        names = "delta", "rank", "kind", "method", "floor", *self.key_fields
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def rules_version(self) -> int:
        """Changes whenever a finished unit would no longer rule out the same matrices."""
        return 2 if self._follows_key() and not self.keeps_first_rules else 1

    def uses_rank_below(self) -> bool:
        return self._follows_key() and self.rank >= _LEAST_RANK_FOR_TRIANGLES

    def with_likely_bounds(self) -> Problem:
        """Return the problem that a run without a time limit would probably get to search."""
        return replace(self, below=Below(self.below.likely, True)) if self.below.likely else self

    def record(self, columns: Columns | None) -> int:
        """Return the size to beat, given the best matrix so far."""
        return max(self.floor, len(columns or ()))

    def goal(self) -> dict[str, Any]:
        """Return the kernel's arguments. ``without`` names the rules whose proofs fail here."""
        return {}

    def title(self, asked: str, size: int, upper: int | None, is_finished: bool) -> str:
        """Return the text of the progress bar, where the best matrix has ``size`` columns."""
        return asked

    def check_limits(self) -> None:
        """Raise ``ValueError`` at once, naming the limit, if an exact search cannot fit."""
        self._check_size()
        if not self.has_few_roots():
            # The generator tests its limits before it looks at the stop flag.
            stopped = Control()
            stopped.stop()
            with suppress(InterruptedError):
                self._forms(stopped)

    def has_few_roots(self) -> bool:
        """Return whether ``roots`` and a first short job take a few milliseconds at most."""
        return self.rank <= 8 and self.delta ** (self.rank - 1) <= 4096

    def roots(self, control: Control) -> Roots:
        """Return units that cover the search. Raise ``InterruptedError`` if stopped."""
        # For s and h the most symmetric classes take longest, and hold the best matrices.
        sparse_first = self.kind != "generic"
        return scattered(self._forms(control), self.rank**2, control, sparse_first=sparse_first)

    def advance(self, units: Sequence[Unit], control: Control, budget: int) -> Report:
        """Work through ``units`` for ``budget`` deterministic steps of about a microsecond."""
        question, path = (self.delta, self.rank, self.kind), vector_path(self.delta, self.kind)
        goal = self.goal()
        done = hyperclique_search.advance(*question, units, control, budget, path=path, **goal)
        trees = goal.get("proof")
        return Report(*done, proof=proof_blocks.compressed(trees) if trees else b"")

    def shape_of(self, unit: Unit) -> Shape | None:
        """Return ``None`` for a whole Hermite class."""
        rest = len(unit) - self.rank**2
        return Shape(depth=unit[self.rank**2], choices=rest // self.rank) if rest > 0 else None

    def _follows_key(self) -> bool:
        return False

    def _induction(self, *without: str) -> dict[str, Any]:
        """Return the kernel's arguments for the key and the triangles."""
        without += ("key",) if self.keeps_first_rules else ()
        # Beside exact bounds, colouring the vertices costs a sixth of the time and saves no nodes.
        without += ("colouring",) if self.below.is_exact else ()
        return {"below": self.below.bounds, "without": without}

    def _check_size(self) -> None:
        hyperclique_search.check_size(self.delta, self.rank, self.kind, **self.goal())

    def _forms(self, control: Control) -> array[int]:
        return hermite_classes(self.delta, self.rank, control, limit=MAX_ENTRIES // self.rank**2)


@dataclass(frozen=True)
class Largest(Problem):
    """Find a largest matrix. With ``proof_part``, search only that part, and write its trees."""

    proof_part: Part | None = None
    is_rank_below: bool = False  # of which each part needs all classes
    key_fields = ("proof_part",)

    def goal(self) -> dict[str, Any]:
        if self.proof_part is None:
            return self._induction()
        # A proof that was begun in version 1 of the format has no steps for the hull.
        without = ["hull"] if self.keeps_first_rules else []
        return {"proof": bytearray(), **self._induction(*without)}

    def uses_rank_below(self) -> bool:
        return super().uses_rank_below() and not (self.proof_part and self.keeps_first_rules)

    def title(self, asked: str, size: int, upper: int | None, is_finished: bool) -> str:
        if self.proof_part and self.proof_part != WHOLE:
            return "{}: part {} of {}".format(asked, *self.proof_part)
        name, lower = symbol(self.delta, self.rank, self.kind), unfolded_size(size, self.kind)
        via = "" if name == asked else f"{asked} via "
        if not size:
            return via + name
        # An auxiliary search ends as soon as it has enough columns.
        if upper is None or (via and is_finished):
            return f"{via}{name} >= {lower}"
        if is_finished:
            return f"{name} = {lower}"
        return f"{via}{lower} <= {name} <= {unfolded_size(upper, self.kind)}"

    def _follows_key(self) -> bool:
        return self.kind != "generic"

    def _check_size(self) -> None:
        super()._check_size()
        if self.proof_part is not None:
            proof_blocks.check_forms(self.delta, self.rank)

    def _forms(self, control: Control) -> array[int]:
        forms, (part, parts) = super()._forms(control), self.proof_part or WHOLE
        if parts == 1 or self.is_rank_below:
            return forms
        kept, width = array("i"), self.rank**2
        for start in range((part - 1) * width, len(forms), parts * width):
            kept += forms[start : start + width]
        return kept


class LargestInRankTwo(Largest):
    """For generic matrices, with a kernel of its own and a root unit for each height."""

    method = "intervals"

    def check_limits(self) -> None:
        if self.delta > rank_two.MAX_DELTA:
            raise ValueError(
                f"delta = {self.delta} exceeds the limit of {rank_two.MAX_DELTA} in rank 2"
            )

    def has_few_roots(self) -> bool:
        return True

    def roots(self, control: Control) -> Roots:
        heights = [height for (height,) in rank_two.initial_units(self.delta)]
        return Roots(heights, 1, range(len(heights)))

    def advance(self, units: Sequence[Unit], control: Control, budget: int) -> Report:
        found: list[Columns] = []
        left: list[Unit] = []
        taken = all_nodes = 0
        for unit in units:
            columns, left, nodes = rank_two.advance(self.delta, unit, control, budget)
            if columns is not None:
                found = [list(columns)]
            taken += 1
            all_nodes += nodes
            # The kernel does not say what it spent. This is about what it charges for a box.
            budget -= nodes * (1 + (unit[0] ** 2 + self.delta) // 100)
            if left or budget <= 0:
                break
        # Each box is one side of a cut through the one before it.
        shares = [(unit, 0.5 ** (len(left) - depth)) for depth, unit in enumerate(left)]
        return Report(found, taken, shares, all_nodes)

    def shape_of(self, unit: Unit) -> Shape | None:
        height, *ends = unit
        return Shape(depth=height, choices=sum(ends[1::2]) - sum(ends[::2])) if ends else None


@dataclass(frozen=True)
class Listing(Problem):
    """
    List the sets of ``floor + 1`` columns, ``"all"`` or the ``"primitive"`` ones. With the floor 0,
    list the ``"maximal"`` sets, or the vertices of ``"polytopes"``.
    """

    collect: str = "all"
    collects = True
    key_fields = ("collect",)

    def goal(self) -> dict[str, Any]:
        without = [] if self.collect == "primitive" else ["primitive"]
        without += ["convexity"] if self.collect == "polytopes" else []
        return {"collect": self.collect, **self._induction(*without)}

    def uses_rank_below(self) -> bool:
        # For s the triangles rely on primitive candidates.
        return super().uses_rank_below() and (self.kind, self.collect) != ("simple", "all")

    def title(self, asked: str, size: int, upper: int | None, is_finished: bool) -> str:
        return f"{asked}: listing matrices"

    def _follows_key(self) -> bool:
        return self.kind != "generic" and self.collect in ("all", "primitive")


@dataclass(frozen=True)
class Extension(Problem):
    """Find a largest matrix in the unit ``start``, which holds given columns and names the rest."""

    start: Unit = ()
    key_fields = ("start",)

    def goal(self) -> dict[str, Any]:
        return {"extends": True, "below": self.below.bounds, "without": ["anchor"]}

    def uses_rank_below(self) -> bool:
        return self.kind != "generic" and self.rank >= _LEAST_RANK_FOR_TRIANGLES

    def check_limits(self) -> None:
        named = len(self.start) // self.rank - self.rank
        hyperclique_search.check_size(self.delta, self.rank, self.kind, named, **self.goal())

    def has_few_roots(self) -> bool:
        # With many chosen columns even one node takes long, and must not keep Ctrl-C waiting.
        return False

    def roots(self, control: Control) -> Roots:
        return Roots(self.start, len(self.start), [0])


@dataclass(frozen=True)
class MostPoints(Problem):
    """
    Find a largest generic matrix whose columns are ``points``: ``"signed"``, or also ``"affine"``,
    on a hyperplane next to 0.
    """

    points: str = "affine"
    key_fields: ClassVar[tuple[str, ...]] = ("points",)

    def goal(self) -> dict[str, Any]:
        return {"points": self.points}

    def title(self, asked: str, size: int, upper: int | None, is_finished: bool) -> str:
        volume = f", at volume {self.delta}" if self.points == "affine" else ""
        return f"{asked} >= {max(self.floor, size)}{volume}"

    def _forms(self, control: Control) -> array[int]:
        limit = MAX_ENTRIES // (2 ** (self.rank - 1) * self.rank**2)
        forms = hermite_classes(self.delta, self.rank, control, limit=limit)
        return signed_forms(forms, self.rank, self.points == "affine", control)


@dataclass(frozen=True)
class Width(MostPoints):
    """Find such points with a lattice width of at least ``width``."""

    width: int = 1
    key_fields = ("points", "width")

    def goal(self) -> dict[str, Any]:
        return {"points": self.points, "width": self.width, "without": ["primitive"]}

    def title(self, asked: str, size: int, upper: int | None, is_finished: bool) -> str:
        return super().title(asked, self.width - 1, upper, is_finished)


class CheckpointError(OSError):
    """A checkpoint file cannot be used or saved."""

    def __str__(self) -> str:
        return escape_control_characters(super().__str__())
