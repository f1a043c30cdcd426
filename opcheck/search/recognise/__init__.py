"""Guess which known operator a formula is, and from which parts it is built. Nothing here is trusted."""

from typing import NamedTuple

from opcheck.verifier.term import Term


class Template(NamedTuple):
    """A known operator, whose parameters have names that the question doesn't use."""

    formula: Term
    range: Term
    parameters: tuple[str, ...]
