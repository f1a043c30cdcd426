"""Say in a few words how a proof goes."""

from collections.abc import Iterator
from typing import Any

BRANCHES = ("proof", "yes", "no", "inside", "end")
_METHODS = {
    "use": "earlier properties",
    "lemma": "lemmas",
    "cases": "cases",
    "fact": "facts of elementary functions",
    "slide": "derivatives",
    "enclose": "interval arithmetic",
    "z3": "polynomial arithmetic",
}


def steps_of(proof: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Every step, at any depth."""
    for step in proof:
        yield step
        for branch in BRANCHES:
            if isinstance(step.get(branch), list):
                yield from steps_of([inner for inner in step[branch] if isinstance(inner, dict)])


def method_of(proof: list[dict[str, Any]]) -> str:
    rules = [step.get("rule") for step in steps_of(proof)]
    return ", ".join(words for rule, words in _METHODS.items() if rule in rules) or "normal form"
