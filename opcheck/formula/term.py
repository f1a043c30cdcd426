"""Pairs that an earlier release pickled look for their terms' class here."""

from opcheck.verifier.term import Term

__all__ = ["Term"]
