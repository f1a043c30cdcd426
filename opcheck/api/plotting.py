"""`opcheck.plot`: from the arguments to a scene, and from the kind to a figure."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.api.region import Region, find_region
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS as OPERATOR_KINDS
from opcheck.catalogue.names import name_key
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import combine, resolve
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.engine.investigation import derived_formula
from opcheck.errors import InputError
from opcheck.notation.read.inputs import read_argument, read_values
from opcheck.present.plots import operators
from opcheck.present.plots.failures import claim_family, failures
from opcheck.present.plots.family import family
from opcheck.present.plots.figures import Output, checked_output, delivered, styled
from opcheck.present.plots.scene import Scene
from opcheck.present.plots.sweep import Sweep
from opcheck.present.plots.violations import violations
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term

KINDS = ("overview", "surface", "contour", "sections", "violations", "asymmetry", "family")
_OF_ONE_FUNCTION = ("surface", "contour", "sections")
_HEIGHTS = (0.1, 0.3, 0.5, 0.7, 0.9)
_MOST_VALUES = 24


def plot(
    tnorm: Any = None,
    implication: Any = None,
    *,
    claim: Any = None,
    let: Mapping[str, Any] | None = None,
    kind: str | None = None,
    of: str | None = None,
    at: Any = None,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    output: Output = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Figure:
    """Draw a pair, certified or not. A Certificate, a Region or an Operator may stand in place of the pair.

    So may a kind and an operator, as for `check`, or `claim` and `let`, as for `prove`.
    kind: overview, surface, contour, sections, violations, asymmetry or family. The default is overview; for a
        Region it is family, for a claim violations, and otherwise with `ax` it is contour, or surface on 3D axes.
    of: for surface, contour and sections, "gmp" (the default), "tnorm" or "implication"; or a name in `let`.
    at: the values of y for sections, or of the parameter for family.
    ax: draw on these axes, and leave the formulas out. Of violations that is the first map, of family the curves.
    output: also write the figure to this .png, .pdf or .svg file.
    """
    is_claim = claim is not None or (isinstance(tnorm, Certificate) and bool(tnorm._problem.statements))
    kind = _default_kind(tnorm, is_claim, ax) if kind is None else kind
    _check(kind, of, at, ax)
    checked_output(output)
    tnorm = claim_or(tnorm, implication, claim, let, where, values)
    with styled(ax):
        if kind == "family":
            region = region_of(tnorm, implication, where, values, timeout)
            sweep = Sweep(region._division, constants(at, region._division.parameter))
            if region._problem.statements:
                figure = claim_family(Scene(region._problem, None), sweep, ax)
            else:
                figure = family(Scene(region._problem, derived_formula(region._problem, clock_for(timeout))), sweep, ax)
        else:
            scene = _scene(tnorm, implication, where, values, timeout, decide=kind == "violations")
            figure = draw(scene, kind, of, at, ax)
    return delivered(figure, output)


def _default_kind(subject: Any, is_claim: bool, ax: Any) -> str:
    if isinstance(subject, Region):
        return "family"
    if is_claim:
        return "violations"
    return "overview" if ax is None else "surface" if getattr(ax, "name", "") == "3d" else "contour"


def _check(kind: str, of: str | None, at: Any, ax: Any) -> None:
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if of is not None and kind not in _OF_ONE_FUNCTION:
        raise InputError(f"of (--of) applies to the kinds {', '.join(_OF_ONE_FUNCTION)}, not to {kind}")
    if at is not None and kind not in ("sections", "family"):
        raise InputError(f"at (--at) applies to the kinds sections and family, not to {kind}")
    if ax is not None and kind == "overview":
        raise InputError("the overview has several axes, so it takes no ax; choose surface or contour")
    if getattr(ax, "name", "") == "3d" and kind != "surface":
        raise InputError(f"the kind {kind} needs plain axes, and ax is 3D")


def constants(given: Any, name: str, most: int = _MOST_VALUES) -> list[Term]:
    """The numbers of the option `at`."""
    listed = [] if given is None else given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    terms = [read_argument(name, value) for value in listed]
    if other := next((term for term in terms if term.variables), None):
        raise InputError(f"at (--at) takes numbers such as 0.3 or 1/3, not {other}")
    if len(terms) > most:
        raise InputError(f"at (--at) takes at most {most} values, not {len(terms)}")
    return terms


def claim_or(subject: Any, implication: Any, claim: Any, let: Any, where: Any, values: Any) -> Any:
    """The subject for `problem_of`: the claim's problem if there is a claim."""
    if claim is None and not let:
        return subject
    if claim is None or subject is not None or implication is not None:
        raise InputError("give either operators or a certificate, or a claim (--claim) with its operators (--let)")
    return resolve_claim(claim, let, Options(where, values))


def _names_a_kind(subject: Any) -> bool:
    return isinstance(subject, str) and name_key(subject) in OPERATOR_KINDS and not Catalogue().get("tnorm", subject)


def problem_of(subject: Any, implication: Any, where: Any, values: Any) -> Problem:
    if isinstance(subject, Problem):
        return subject
    if isinstance(subject, Certificate | Region):
        if implication is not None or where:
            raise InputError(f"a {type(subject).__name__} holds the pair and its range; give no implication or range")
        return subject._problem
    if implication is not None and _names_a_kind(subject):
        return resolve({name_key(subject): implication}, Options(where, values))
    if implication is not None and subject is not None:
        return resolve({"tnorm": subject, "implication": implication}, Options(where, values))
    if isinstance(subject, Operator):
        return resolve({subject.kind: subject}, Options(where, values))
    raise InputError(
        "give a t-norm and an implication, or in their place a kind and an operator, a claim or a certificate"
    )


def region_of(subject: Any, implication: Any, where: Any, values: Any, timeout: float) -> Region:
    problem = problem_of(subject, implication, where, values)
    if not problem.is_pair and not problem.statements:
        raise InputError("a family is plotted for a claim, or a t-norm and an implication, not for one operator")
    if isinstance(subject, Certificate | Region) and values:
        given = {key: unnamed("operator", formula) for key, formula in problem.formulas.items()}
        problem = combine(given, problem.where, {**problem.values, **read_values(values)}, problem.statements)
    elif isinstance(subject, Region):
        return subject
    return find_region(problem, timeout)


def _scene(subject: Any, implication: Any, where: Any, values: Any, timeout: float, decide: bool) -> Scene:
    problem = problem_of(subject, implication, where, values)
    if isinstance(subject, Certificate):
        scene = Scene.of(subject._record)
    elif decide:
        scene = Scene.of(certify_problem(problem, timeout=timeout)._record)
    else:
        scene = Scene(problem, derived_formula(problem, clock_for(timeout)) if problem.is_pair else None)
    given = read_values(values) if isinstance(subject, Certificate | Region) else {}
    return scene.with_member({name: value for name, value in given.items() if problem.values.get(name) is not value})


def draw(scene: Scene, kind: str, of: str | None = None, at: Any = None, ax: Axes | None = None) -> Figure:
    """Any kind but family, for one member."""
    if kind == "violations" and scene.gmp is None:
        return failures(scene, refuted_property(scene), ax)
    if not scene.formulas:
        raise InputError(f"the kind {kind} draws an operator, and the claim has none")
    of = list(scene.formulas)[-1] if of is None else of
    if not isinstance(of, str) or of not in scene.formulas:
        raise InputError(f"of (--of) must be one of {', '.join(scene.formulas)}, not {of!r}")
    if kind in ("violations", "asymmetry"):
        if scene.gmp is None:
            raise InputError(f"the kind {kind} needs a t-norm and an implication, as a pair")
        return violations(scene, ax) if kind == "violations" else operators.asymmetry(scene, ax)
    if kind == "overview" and not all(map(scene.is_unary, scene.formulas)):
        return operators.overview(scene)
    if kind == "sections" or scene.is_unary(of):
        return operators.sections(scene, of, ax, constants(at, "y") or constants(_HEIGHTS, "y"))
    return (operators.surface if kind == "surface" else operators.contour)(scene, of, ax)


def refuted_property(scene: Scene) -> str:
    """What the kind violations shows where there is no pair: the claim, or the first property that is refuted."""
    names = ["claim"] if scene.problem.statements else [n for n, f in scene.findings.items() if f.verdict == "refuted"]
    if not names:
        raise InputError("no property of this operator is refuted, so the kind violations has nothing to show")
    return names[0]
