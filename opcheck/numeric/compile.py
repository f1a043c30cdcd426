"""A term in x and y as a function of arrays that is within 1e-9 of the true value at every double in [0, 1]."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from opcheck.numeric import logspace
from opcheck.numeric.emit import careful_source, plain_source
from opcheck.numeric.exact import value_at
from opcheck.numeric.lower import lower
from opcheck.numeric.normalise import normalise
from opcheck.numeric.stages import Stages
from opcheck.numeric.steps import steps
from opcheck.numeric.survey import survey
from opcheck.verifier.term import ONE, ZERO, Term, X, substitute

_EDGES = {"x = 0": {"x": ZERO}, "y = 0": {"y": ZERO}, "x = 1": {"x": ONE}, "y = 1": {"y": ONE}, "y = x": {"y": X}}
_SLOW_AT_ZERO = ("log", "log1p", "exp", "expm1")


class Program:
    """What is worked out ahead of time about a normal term, and the function that it gives."""

    def __init__(self, term: Term) -> None:
        self.term, self._lowered = term, lower(term)
        states, self._watched, self.unsafe_below = survey(self._lowered)
        self.states = states.tobytes() if not term.is_constant and states.any() else b""
        self.watches = bool(self._watched)

    def __reduce__(self) -> tuple[Any, ...]:
        return compile_term, (self.term,)

    def __call__(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._stages(x, y)

    @cached_property
    def edges(self) -> dict[str, Term]:
        """The term on the sides and the diagonal of the square, where exact ties cancel on paper."""
        return {
            edge: normalise(substitute(self.term, values))
            for edge, values in _EDGES.items()
            if self.term.variables >= set(edge) & {"x", "y"}
        }

    @cached_property
    def skips_zeros(self) -> bool:
        costly = any(step.op in _SLOW_AT_ZERO for step in steps(self._lowered))
        return costly and self.edges.get("x = 0") is self.edges.get("y = 0") is ZERO

    def plain_source(self, name: str) -> str:
        return plain_source(name, self._lowered, self._watched)

    @cached_property
    def _stages(self) -> Stages:
        plain = _define(self.plain_source("function"))
        if not self.states:
            return Stages(plain, skips_zeros=self.skips_zeros)
        return Stages(
            plain,
            self.watches,
            self.states,
            self.unsafe_below,
            self.skips_zeros,
            edges={edge: partial(_evaluate, term) for edge, term in self.edges.items()},
            careful=_define(careful_source("function", self.term)),
            last_resort=partial(value_at, self.term),
        )


def _define(source: str) -> Callable[..., Any]:
    names = dict(vars(logspace))
    exec(source, names)  # generated from a term's structure; it holds none of the user's text
    return names["function"]


def _evaluate(term: Term, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return compile_term(term)(x, y)


@lru_cache(maxsize=512)
def compile_term(term: Term) -> Program:
    """The term must have a value in [0, 1] all over the square. The function doesn't check its arguments' range."""
    return Program(normalise(term))
