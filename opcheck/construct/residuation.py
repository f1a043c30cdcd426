"""The R-implication of a t-norm, and the implication that gives a t-norm a wanted GMP."""

import warnings
from typing import Any

from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import renamed
from opcheck.construct.work import Constructed, Values, Work, working
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import NotCertifiedError, OpcheckNotice
from opcheck.search.propose.supremum import is_supremum
from opcheck.verifier.findings import Finding
from opcheck.verifier.kinds import ADEQUACY, LETTERS
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term, X, Y, all_of, apply, eq, le, make


def r_implication(
    tnorm: Any, *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """sup {z: T(x, z) <= y}. `checks["RP"]` is the residuation law, which is refuted unless T is left-continuous."""
    with working({"tnorm": tnorm}, where, values, timeout) as work:
        return residuated(work, "tnorm", f"The R-implication of {work.operands['tnorm']}")


def residuated(work: Work, kind: str, description: str) -> Constructed:
    """The residuum of the operand of this kind, a t-norm or a uninorm."""
    implication, law = _residuum(work, kind)
    work.require_own_axioms("implication", implication)
    work.checks["RP"] = law
    if law.verdict in ("refuted", "unknown"):
        cause = "so T is not left-continuous" if kind == "tnorm" else "so U is not both left-continuous and conjunctive"
        state = f"fails, {cause}" if law.verdict == "refuted" else "is undecided"
        warnings.warn(f"the residuation law {state}: {law.message}", OpcheckNotice, stacklevel=3)
    return work.operator("implication", implication, description)


def from_gmp(
    tnorm: Any, gmp: Any, *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """I_T(x, G(x, y)), for a continuous t-norm T. The pair is certified, and its GMP is G.

    `gmp` is a formula, or the name of a t-norm or a copula.
    """
    with working({"tnorm": tnorm, "gmp": _looked_up(gmp)}, where, values, timeout) as work:
        t, wanted = work.operands["tnorm"], work.operands["gmp"]
        work.require("0 <= G(x, y) <= x", all_of(le(0, wanted), le(wanted, X)), {"G(x, y)": wanted})
        residuum, law = _residuum(work, "tnorm")
        # A t-norm is continuous just if it has the residuation law and T(x, I_T(x, y)) = min(x, y).
        work.accept("T is left-continuous", law)
        reached = apply(t, X, residuum)
        work.require("T is continuous", eq(reached, make("min", X, Y)), {"T(x, I_T(x, y))": reached})
        implication = work.tidiest(apply(residuum, X, wanted))
        pair = {"tnorm": t, "implication": implication, "gmp": wanted}
        work.require_result(f"the pair of T and {show(implication)}", "adequate", pair, (*ADEQUACY, "gmp"))
        return work.operator("implication", implication, f"The implication that gives {t} the GMP {wanted}")


def _residuum(work: Work, kind: str) -> tuple[Term, Finding]:
    """The residuum, and the finding on its residuation law."""
    operator, letter = work.operands[kind], LETTERS[kind]
    work.require_axioms(kind, letter, operator)
    given: dict[str, Any] = {kind: operator}
    found = work.propose("residuum", False, **given) or work.propose("residuum", True, share=0.2, **given)
    if found is None:
        raise _no_residuum(operator)
    found = work.tidiest(found)
    principle = renamed(Catalogue(folders=()).law("RP")._term, {"T": letter})
    law = work.decide({kind: operator, "implication": found}, [principle], share=0.6)[principle]
    if law.verdict in ("refuted", "unknown"):  # otherwise the law itself says that this is the residuum
        supremum = work.examine(is_supremum(operator, found), {"I(x, y)": found})
        if supremum.verdict == "refuted":
            raise _no_residuum(operator)
        work.accept(f"I(x, y) = sup {{z: {letter}(x, z) <= y}}", supremum)
    return found, law


def _no_residuum(operator: Term) -> NotCertifiedError:
    return NotCertifiedError(
        f"found no closed form for the residuum of {show(operator)}; there may be none, or time ran out"
    )


def _looked_up(gmp: Any) -> Any:
    if isinstance(gmp, str):
        catalogue = Catalogue()
        for kind in ("tnorm", "copula"):
            if catalogue.get(kind, gmp.partition(":")[0].strip()):
                return catalogue.find(kind, gmp)
    return gmp
