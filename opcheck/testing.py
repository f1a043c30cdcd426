"""Assertions and Hypothesis strategies for test suites of fuzzy operators."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import opcheck
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.results import CERTIFIED

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    import numpy as np
    from hypothesis.strategies import SearchStrategy

    from opcheck.api.certificate import Certificate
    from opcheck.verifier.term import Term

__all__ = ["assert_adequate", "assert_holds", "assert_implements", "assert_satisfies", "unit_interval", "unit_square"]

_TOLERANCES = {"float64": 1e-9, "float32": 1e-5, "float16": 1e-2}
_MOST_ARGUMENTS = 10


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
    kind: str | None,
    formula: Any,
    *,
    values: Mapping[str, Any] | None = None,
    tolerance: float | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    dtype: Any = "float64",
    arity: int | None = None,
) -> None:
    """Fail unless `function` agrees with a formula, and report the simplest and the worst point where it doesn't.

    `kind` and `formula` are those of `opcheck.check`, and the operator must be certified. With no kind, any formula in
    x, y and z will do. The function gets `arity` arrays of one length and of this `dtype`; with more than two, a
    formula in x and y is folded from the left. The tolerance is 1e-9 for float64, 1e-5 for float32 and 1e-2 for
    float16. Beyond it, only what rounding does to a guard or at an infinite slope is excused.
    """
    __tracebackhide__ = True
    from opcheck.numeric.code import Code
    from opcheck.numeric.difference import Reference, find_differences, folded

    if not callable(function):
        raise opcheck.InputError(f"function must be callable, not {function!r}")
    dtype, tolerance = _precision(dtype, tolerance)
    code = Code(function, dtype, getattr(function, "__name__", "function"))
    term, subject, least = _reference(kind, formula, values, timeout)
    if arity is None:
        arity = least if kind or code.takes(least) else next((n for n in (2, 3) if n > least and code.takes(n)), least)
    is_folded = least == 2
    most = _MOST_ARGUMENTS if is_folded else least if kind else 3
    if not isinstance(arity, Integral) or isinstance(arity, bool) or not least <= int(arity) <= most:
        raise opcheck.InputError(f"arity must be {least}{f' to {most}' * (most > least)} for {subject}, not {arity!r}")
    if not code.takes(arity):
        raise opcheck.InputError(f"{code.name} must take {arity} argument{'s' * (arity > 1)}; arity gives their number")
    if is_folded and arity > 2:
        term, subject = folded(term, arity), f"{subject}, folded,"
    reference = Reference.at_trial_points(term, arity, dtype, code.landmarks)
    lines = [
        f"{heading}{code.told(found.point, found.value)}, but {subject} is {found.expected!r} there"
        for heading, found in find_differences(code, reference, tolerance).items()
    ]
    if lines:
        raise AssertionError("\n  ".join([f"{lines[0]} {_setting(dtype, tolerance)}", *lines[1:]]))


def _reference(kind: str | None, formula: Any, values: Any, timeout: float) -> tuple[Term, str, int]:
    """The formula with its values filled in, what to call it, and how many arguments it needs."""
    from opcheck.api.deciding import axioms_certified
    from opcheck.catalogue.options import Options
    from opcheck.catalogue.resolve import resolve_formula

    options = Options(values=values, timeout=timeout)
    certificate = None if kind is None else axioms_certified(kind, formula, options)
    problem = resolve_formula(formula, options) if certificate is None else certificate._problem
    if problem.parameters:
        name = problem.parameters[0]
        raise opcheck.InputError(f"values must give {name} one value to compare with, such as values={{{name!r}: 2}}")
    if problem.arbitrary:
        raise opcheck.InputError(f"name a member to compare with: {' and '.join(problem.arbitrary)} has no formula")
    (key,) = problem.formulas
    term = problem.formula(key)
    if certificate is None:
        return term, str(formula), 3 if "z" in term.variables else 2 if "y" in term.variables else 1
    if certificate.verdict not in CERTIFIED:
        message = f"{formula} is not a certified {kind}" + _shortfalls(certificate, CERTIFIED)
        raise opcheck.NotCertifiedError(message, certificate.verdict)
    return term, f"the {key} {formula}", 1 if key == "negation" else 2


def assert_satisfies(
    claim: Any,
    *,
    let: Mapping[str, Any],
    values: Mapping[str, Any] | None = None,
    tolerance: float | None = None,
    dtype: Any = "float64",
) -> None:
    """Fail if a law, a statement or one of a kind's axioms is seen to fail for these functions of arrays.

    This is a test at finitely many points. It proves nothing, and returns nothing that could stand for a certificate.
    Beside functions, `let` may have formulas and catalogue names. The rest is as for `assert_implements`.
    """
    __tracebackhide__ = True
    from opcheck.catalogue.claims import statements_on_code
    from opcheck.catalogue.options import Options
    from opcheck.notation.read.tokens import canonical_name
    from opcheck.numeric.code import Code
    from opcheck.numeric.laws import Tester

    dtype, tolerance = _precision(dtype, tolerance)
    given = let.items() if isinstance(let, Mapping) else ()
    functions = {name: f for name, f in given if callable(f) and not hasattr(f, "free_symbols")}  # SymPy's are formulas
    if not functions:
        raise opcheck.InputError(
            "let must name a function, as in let={'T': np.minimum}; for formulas, use assert_holds"
        )
    others = {name: each for name, each in given if name not in functions}
    statements, formulas = statements_on_code(claim, list(functions), others, Options(values=values))
    codes = {(name := canonical_name(str(key).strip())): Code(f, dtype, name) for key, f in functions.items()}
    tester = Tester(codes, formulas, dtype, tolerance, _drawn_points())
    failures = {name: tester.failure(statement) for name, statement in statements.items()}
    if lines := [f"\n  {name} fails {failure}" for name, failure in failures.items() if failure]:
        headline = f"{', '.join(codes)} failed a test of {getattr(claim, 'name', claim)} {_setting(dtype, tolerance)}"
        raise AssertionError(headline + "".join(lines))


@functools.cache
def _drawn_points() -> list[tuple[float, ...]]:
    """Values of x, x2, y, y2 and z from Hypothesis, as many as its settings ask for."""
    from hypothesis import HealthCheck, Phase, given, settings

    points: list[tuple[float, ...]] = []

    @settings(
        database=None, deadline=None, derandomize=True, phases=[Phase.generate], suppress_health_check=[*HealthCheck]
    )
    @given(unit_square(), unit_square(), unit_interval())
    def draw(first: tuple[float, float], second: tuple[float, float], last: float) -> None:
        points.append((*first, *second, last))

    draw()
    return points


def _precision(dtype: Any, tolerance: Any) -> tuple[np.dtype, float]:
    import numpy as np

    try:  # PyTorch's types are known by their names
        name = np.dtype(str(dtype).removeprefix("torch.") if str(dtype).startswith("torch.") else dtype).name
    except (TypeError, ValueError):
        name = None
    if name not in _TOLERANCES:
        raise opcheck.InputError(f"dtype must be float64, float32 or float16, not {dtype!r}")
    if tolerance is not None and not (isinstance(tolerance, Real) and 1e-15 <= float(tolerance) < 1):
        raise opcheck.InputError(f"tolerance must be a number from 1e-15 to below 1, not {tolerance!r}")
    return np.dtype(name), _TOLERANCES[name] if tolerance is None else float(tolerance)


def _setting(dtype: np.dtype, tolerance: float) -> str:
    return f"({f'{dtype}, ' * (dtype.itemsize < 8)}tolerance {tolerance:g})"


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
