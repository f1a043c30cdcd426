"""Assertions and Hypothesis strategies for test suites of fuzzy operators."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

import opcheck
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.results import CERTIFIED

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping

    from hypothesis.strategies import SearchStrategy

    from opcheck.api.certificate import Certificate

__all__ = ["assert_adequate", "assert_holds", "assert_implements", "unit_interval", "unit_square"]


def assert_adequate(
    tnorm: Any,
    implication: Any,
    *,
    where: str | Iterable[str] = (),
    values: Mapping[str, Any] | None = None,
    require_proof: bool = False,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
) -> Certificate:
    """Fail unless the pair is certified (with `require_proof`, proved), and return its certificate.

    The other arguments are those of `opcheck.certify`. The failure names each property that falls short, with its
    witness if it is refuted.
    """
    __tracebackhide__ = True
    certificate = opcheck.certify(tnorm, implication, where=where, values=values, method=method, timeout=timeout)
    return _accepted(certificate, f"T = {tnorm}, I = {implication}: adequacy", require_proof)


def assert_holds(
    claim: Any,
    *,
    let: Mapping[str, Any] | None = None,
    lemmas: Any = (),
    any: Mapping[str, str] | None = None,
    assume: Any = (),
    where: str | Iterable[str] = (),
    values: Mapping[str, Any] | None = None,
    require_proof: bool = False,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
) -> Certificate:
    """As `assert_adequate`, for any claim. The other arguments are those of `opcheck.prove`."""
    __tracebackhide__ = True
    certificate = opcheck.prove(
        claim,
        let=let,
        lemmas=lemmas,
        any=any,
        assume=assume,
        where=where,
        values=values,
        method=method,
        timeout=timeout,
    )
    arbitrary = [f"any {kind} {name}" for name, kind in (any or {}).items()]
    operators = ", ".join([*arbitrary, *(f"{name} = {operator}" for name, operator in (let or {}).items())])
    return _accepted(certificate, f"{operators}: " * bool(operators) + str(claim), require_proof)


def _accepted(certificate: Certificate, subject: str, require_proof: bool) -> Certificate:
    __tracebackhide__ = True
    accepted = ("proved",) if require_proof else CERTIFIED
    if certificate.verdict not in accepted:
        headline = f"{subject} is {certificate.verdict}, not {' or '.join(accepted)}"
        example = certificate.to_dict().get("example", {}) if certificate.verdict == "refuted" else {}
        members = "".join(f"\n  with {name} = {formula}" for name, formula in example.items())
        raise AssertionError(headline + _shortfalls(certificate, accepted) + members)
    return certificate


def assert_implements(
    function: Callable[..., Any],
    kind: str,
    formula: Any,
    *,
    values: Mapping[str, Any] | None = None,
    tolerance: float = 1e-9,
    timeout: float = DEFAULT_TIMEOUT,
) -> None:
    """Fail unless `function` agrees with a certified operator, and report a simple point where it doesn't.

    `kind` and `formula` are those of `opcheck.check`. The function gets two float64 arrays of one length (a negation
    gets one) that cover the square, its edges and its diagonals. Next to a jump or an infinite slope, the operator's
    value two doubles away counts as right.
    """
    __tracebackhide__ = True
    from opcheck.api.certificate import certify_problem
    from opcheck.catalogue.names import canonical_kind
    from opcheck.catalogue.options import Options
    from opcheck.catalogue.resolve import resolve
    from opcheck.numeric.difference import find_difference

    if not callable(function):
        raise opcheck.InputError(f"function must be callable, not {function!r}")
    if not isinstance(tolerance, Real) or not 1e-15 <= tolerance < 1:
        raise opcheck.InputError(f"tolerance must be a number from 1e-15 to below 1, not {tolerance!r}")
    options = Options(values=values, timeout=timeout)
    problem = resolve({canonical_kind(kind): formula}, options)
    certificate = certify_problem(problem, options, extras=False)
    if problem.parameters:
        name = problem.parameters[0]
        raise opcheck.InputError(f"values must give {name} one value to compare with, such as values={{{name!r}: 2}}")
    if certificate.verdict not in CERTIFIED:
        message = f"{formula} is not a certified {kind}" + _shortfalls(certificate, CERTIFIED)
        raise opcheck.NotCertifiedError(message, certificate.verdict)
    (kind,) = problem.formulas
    arity = 1 if kind == "negation" else 2
    found = find_difference(lambda *point: _values_of(function, point[:arity]), problem.formula(kind), tolerance)
    if found:
        call = f"{getattr(function, '__name__', 'function')}({', '.join(map(repr, found[:arity]))})"
        raise AssertionError(
            f"{call} is {found.value!r}, but the {kind} {formula} is {found.expected!r} there (tolerance {tolerance:g})"
        )


def _values_of(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    import numpy as np

    with np.errstate(all="ignore"):  # np.where computes the branch that it doesn't take
        result = np.asarray(function(*arguments))
    if result.shape != arguments[0].shape or result.dtype.kind not in "biuf":
        raise AssertionError(
            f"the function must return one real number for each point, but for arrays of shape {arguments[0].shape} "
            f"it returned {result.dtype} of shape {result.shape}"
        )
    return result.astype(float)


def _shortfalls(certificate: Certificate, accepted: tuple[str, ...]) -> str:
    text = ""
    for name, finding in certificate.properties.items():
        if finding.verdict not in accepted and name in certificate._problem.decisive:
            witness = ", ".join(f"{variable} = {value}" for variable, value in (finding.witness or {}).items())
            text += f"\n  {name} is {finding.verdict}" + (f" at {witness}" if witness else "")
            text += f": {finding.message}" if finding.message else ""
    return text


def unit_interval() -> SearchStrategy[float]:
    """Doubles in [0, 1], often 0, 1, very near either, or a simple fraction. They shrink towards 0."""
    from hypothesis import strategies as st

    return st.one_of(
        st.sampled_from([0.0, 1.0, 0.5, 5e-324, 1 - 2**-53]),
        st.integers(0, 100).map(lambda n: n / 100),
        st.floats(0, 1).map(abs),
        st.integers(0, 2**53).map(lambda n: n / 2**53),
        st.integers(1, 323).map(lambda n: float(f"1e-{n}")),
        st.integers(1, 16).map(lambda n: 1 - 10.0**-n),
    )


def unit_square() -> SearchStrategy[tuple[float, float]]:
    """Points (x, y) from `unit_interval`, often on x = y, one double off it, or on x + y = 1."""
    from hypothesis import strategies as st

    def related(x: float) -> SearchStrategy[tuple[float, float]]:
        return st.sampled_from([(x, x), (x, 1 - x), (x, math.nextafter(x, 0)), (x, math.nextafter(x, 1))])

    return st.one_of(st.tuples(unit_interval(), unit_interval()), unit_interval().flatmap(related))
