"""The answer for one property."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

WORST_FIRST = ("refuted", "unknown", "sampled", "proved")


@dataclass(frozen=True)
class Finding:
    """A verdict, how it was reached, and its evidence."""

    verdict: str
    method: str = ""
    message: str = ""
    witness: Mapping[str, str] | None = None  # exact values, as formulas
    proof: list[dict[str, Any]] | None = field(default=None, repr=False)


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=WORST_FIRST.index, default="proved")
