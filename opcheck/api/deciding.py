"""The functions that decide things. A formula is text, a SymPy expression, a catalogue name or an Operator."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from opcheck.api.certificate import Certificate
from opcheck.api.region import Region, find_region
from opcheck.catalogue.names import canonical_kind
from opcheck.catalogue.resolve import resolve
from opcheck.engine import record
from opcheck.engine.document import read_document
from opcheck.engine.replay import replay
from opcheck.engine.schedule import QUICK, Inquiry
from opcheck.engine.worker import Clock, shared_worker
from opcheck.errors import InvalidCertificateError
from opcheck.verifier.claims import Problem
from opcheck.verifier.term import Term

if TYPE_CHECKING:
    import sympy

Values = Mapping[str, Any] | None


def certify(
    tnorm: Any, implication: Any, *, where: Any = (), values: Values = None, method: str = "auto", timeout: float = 60
) -> Certificate:
    """Decide the t-norm axioms, I0 to I3, TC and MTC, and derive the GMP, within `timeout` seconds.

    A parameter needs a value in `values` or a range in `where`. `method` is auto, analytic (never
    sample) or grid (never prove).
    """
    clock = Clock(timeout)
    problem = resolve({"tnorm": tnorm, "implication": implication}, where, values)
    return Certificate._of(record.investigate(problem, method, clock))


def check(
    kind: str, formula: Any, *, where: Any = (), values: Values = None, method: str = "auto", timeout: float = 60
) -> Certificate:
    """Decide the axioms of one tnorm, implication, tconorm, negation or copula. Options are as for `certify`."""
    clock = Clock(timeout)
    return Certificate._of(record.investigate(resolve({canonical_kind(kind): formula}, where, values), method, clock))


def derive(tnorm: Any, implication: Any, *, where: Any = (), values: Values = None, timeout: float = 60) -> sympy.Expr:
    """T(x, I(x, y)), simplified as far as the kernel can prove."""
    from opcheck.notation.symbolic import to_sympy

    return to_sympy(derive_term(resolve({"tnorm": tnorm, "implication": implication}, where, values), timeout))


def region(tnorm: Any, implication: Any, *, where: Any = (), values: Values = None, timeout: float = 60) -> Region:
    """Divide the range of the pair's one free parameter into adequate, inadequate and undecided values."""
    clock = Clock(timeout)
    return find_region(resolve({"tnorm": tnorm, "implication": implication}, where, values), clock)


def verify(path: str | os.PathLike[str], *, timeout: float = 60) -> Certificate:
    """Replay a saved certificate. Raises InvalidCertificateError if anything in it fails."""
    clock, document = Clock(timeout), read_document(path)
    try:
        return Certificate._of(replay(document, clock), from_file=True)
    except InvalidCertificateError as error:
        raise InvalidCertificateError(f"{path} doesn't hold: {error}") from None


def certify_problem(problem: Problem, *, method: str = "auto", timeout: float = 60) -> Certificate:
    return Certificate._of(record.investigate(problem, method, Clock(timeout)))


def derive_term(problem: Problem, timeout: float = 60) -> Term:
    with shared_worker() as worker:
        inquiry = Inquiry(problem, worker, Clock(timeout))
        example = inquiry.example()
        inquiry.run(["T0", "I0"], QUICK[:1])
        return record.derive(inquiry, record.Record(problem, example, {})).derived or problem.composition
