"""The functions that decide things. A formula is text, a SymPy expression, a catalogue name or an Operator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, overload

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.api.region import Region, find_region
from opcheck.api.subject import Subject
from opcheck.catalogue.claims import law_named, resolve_claim, with_neutral
from opcheck.catalogue.classes import class_named
from opcheck.catalogue.families import resolve_kinds
from opcheck.catalogue.names import canonical_kind
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.engine.clock import DEFAULT_TIMEOUT, checked_timeout, clock_for
from opcheck.engine.division import division_of
from opcheck.engine.investigation import derived_formula
from opcheck.engine.replay import replay_file
from opcheck.errors import InputError, NotCertifiedError
from opcheck.files import FilePath
from opcheck.verifier.partition import Partition
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term

if TYPE_CHECKING:
    import sympy

Values = Mapping[str, Any] | None


def certify(
    tnorm: Any,
    implication: Any,
    *,
    where: Any = (),
    values: Values = None,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
    fill_edges: bool = False,
    require_reasons: bool = False,
    any: Values = None,
    assume: Any = (),
) -> Certificate:
    """Decide the t-norm axioms, I0 to I3, TC and MTC, and derive the GMP, within `timeout` seconds.

    A parameter needs a value in `values` or a range in `where`. `method` is auto, analytic (never
    sample) or grid (never prove). `fill_edges` gives a formula its limits where an edge of the square has no value.
    With `require_reasons`, a property whose proof rests on Z3 is left unknown. `any` and `assume` are as for `prove`.
    """
    options = Options(where, values, timeout, method, fill_edges, require_reasons, any, assume)
    problem, operands = resolve_kinds({"tnorm": tnorm, "implication": implication}, options)
    return certify_problem(problem, options, operands=operands)


def check(
    kind: str,
    formula: Any,
    *,
    where: Any = (),
    values: Values = None,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
    fill_edges: bool = False,
    neutral: Any = None,
    require_reasons: bool = False,
    any: Values = None,
    assume: Any = (),
) -> Certificate:
    """Decide the axioms of one operator of a kind, such as "tnorm". Options are as for `certify`.

    A uninorm's neutral element is looked for, unless `neutral` gives it.
    """
    options = Options(where, values, timeout, method, fill_edges, require_reasons, any, assume)
    problem, operands = resolve_kinds({canonical_kind(kind): formula}, options)
    return certify_problem(with_neutral(problem, neutral), options, operands=operands)


def axioms_certified(kind: str, formula: Any, options: Options) -> Certificate:
    """As `check`, without the properties that don't make the verdict."""
    problem, operands = resolve_kinds({canonical_kind(kind): formula}, options)
    return certify_problem(problem, options, extras=False, operands=operands)


@overload
def prove(claim: Any, *, exactly_when: None = None, **options: Any) -> Certificate: ...
@overload
def prove(claim: Any, *, exactly_when: Any, **options: Any) -> Region: ...
def prove(  # type: ignore[misc]
    claim: Any,
    *,
    let: Values = None,
    lemmas: Any = (),
    any: Values = None,
    assume: Any = (),
    where: Any = (),
    values: Values = None,
    method: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
    fill_edges: bool = False,
    require_reasons: bool = False,
    exactly_when: Any = None,
) -> Certificate | Region:
    """Decide a statement, or the law of this name, about the operators in `let`. Options are as for `certify`.

    x, y, z, x2 and y2 run over [0, 1]. Each of `lemmas` is decided first, and used if it is proved. `any` gives the
    class of each operator that has no formula, and `assume` has statements or laws that hold at all points. With
    `exactly_when`, the claim is that it holds for just those parameter values in range that meet this condition.
    """
    options = Options(where, values, timeout, method, fill_edges, require_reasons, any, assume)
    problem = resolve_claim(claim, let, options, lemmas)
    if exactly_when is not None and method not in ("auto", "analytic"):
        raise InputError(f"an exact condition needs proofs, so the method must be auto or analytic, not {method!r}")
    result = certify_problem(problem, options) if exactly_when is None else find_region(problem, options, exactly_when)
    result._law = _title(claim)
    return result


def _title(claim: Any) -> str:
    law = None if isinstance(claim, str) and class_named(claim) else law_named(claim)
    return "" if law is None else ": ".join(filter(None, [law.name, law.description]))


def derive(
    tnorm: Any, implication: Any, *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> sympy.Expr:
    """T(x, I(x, y)), simplified as far as can be proved."""
    from opcheck.notation.read.sympy_terms import to_sympy

    return to_sympy(derivation(tnorm, implication, Options(where, values, timeout))[1])


def derivation(tnorm: Any, implication: Any, options: Options) -> tuple[Problem, Term]:
    problem = resolve({"tnorm": tnorm, "implication": implication}, options)
    return problem, derived_formula(problem, clock_for(options.timeout))


def region(
    tnorm: Any = None,
    implication: Any = None,
    *,
    claim: Any = None,
    let: Values = None,
    where: Any = (),
    values: Values = None,
    timeout: float = DEFAULT_TIMEOUT,
    progress: bool | None = None,
) -> Region:
    """Divide the range of up to three parameters by whether the pair is adequate, or by whether the claim holds.

    In place of a pair, a kind and an operator ask for the kind's axioms.
    """
    options = Options(where, values, timeout)
    if claim is not None and tnorm is None and implication is None:
        found = find_region(resolve_claim(claim, let, options), options, progress=progress)
        found._law = _title(claim)
        return found
    if claim is not None or let or tnorm is None or implication is None:
        raise InputError(
            "give either a t-norm and an implication, a kind and an operator, "
            "or a claim (--claim) with its operators (--let)"
        )
    return find_region(Subject.of(tnorm, implication, options).problem, options, progress=progress)


def verify(path: FilePath, *, timeout: float = DEFAULT_TIMEOUT, require_reasons: bool = False) -> Any:
    """Replay a saved Certificate or Region. Raises InvalidCertificateError if anything in it fails.

    With `require_reasons`, raises NotCertifiedError if a proof in it rests on Z3.
    """
    record = replay_file(path, clock_for(timeout))
    if isinstance(record, Partition):
        result: Any = Region._of(_division=division_of(record))
    else:
        result = Certificate._of(_record=record, _timeout=checked_timeout(timeout), _from_file=True)
    if require_reasons and record.rests_on:
        raise NotCertifiedError(f"{path} is refused, since reasons are required. {result._reliance}")
    return result
