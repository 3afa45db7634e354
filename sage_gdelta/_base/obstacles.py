"""
Says that a limit on the size, and not the time, has kept a result from being exact.

The sentence ends the result's ``proof``, and so is saved with it in every format.
"""

_OPENING = "The search is too large to run, and more time will not change that: "


def obstacle(limit: str | None) -> str:
    return f"{_OPENING}{limit}." if limit else ""


def with_obstacle(proof: str, sentence: str) -> str:
    return f"{proof} {sentence}" if sentence else proof


def split_obstacle(proof: str) -> tuple[str, str]:
    before, opening, rest = proof.partition(_OPENING)
    return before.rstrip(), opening + rest
