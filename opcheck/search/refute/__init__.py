"""The search for counterexamples. It is untrusted: every witness that it returns was confirmed by the verifier."""

from opcheck.search.refute.grid import Sampled, sample
from opcheck.search.refute.hunt import find_witness, witness_near
from opcheck.search.refute.parameters import parameter_values
from opcheck.search.refute.simplify import simplest
from opcheck.symbolic.rationals import Point

__all__ = ["Point", "Sampled", "find_witness", "parameter_values", "sample", "simplest", "witness_near"]
