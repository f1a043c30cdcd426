"""Build operators from generators and from other operators, with every hypothesis checked.

Each function gives an Operator whose `checks` map what was checked to its Finding. It raises NotCertifiedError if a
hypothesis, or an axiom of the result, is refuted or left unknown. `where`, `values` and `timeout` are as for `certify`.
"""

from opcheck.construct.implications import (
    f_implication,
    g_implication,
    k_implication,
    power_invariant,
    probabilistic,
    ql_implication,
    sn_implication,
)
from opcheck.construct.residuation import from_gmp, r_implication
from opcheck.construct.tnorms import additive, multiplicative, ordinal_sum
from opcheck.construct.uninorms import representable, ru_implication, un_implication

__all__ = [
    "additive",
    "multiplicative",
    "ordinal_sum",
    "r_implication",
    "sn_implication",
    "ql_implication",
    "f_implication",
    "g_implication",
    "probabilistic",
    "k_implication",
    "power_invariant",
    "from_gmp",
    "representable",
    "ru_implication",
    "un_implication",
]
