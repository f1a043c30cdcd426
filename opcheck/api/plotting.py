"""`opcheck.plot`: from the arguments to a scene, and from the kind to a figure."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from opcheck.api.certificate import Certificate
from opcheck.api.phase_plot import labelled, on_one_plane, read_limits, regions_of
from opcheck.api.region import Region
from opcheck.api.subject import Subject
from opcheck.catalogue.options import Options, listed
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.engine.investigation import derived_formula
from opcheck.errors import InputError
from opcheck.files import PICTURES, FilePath, check_outputs, guarding_inputs
from opcheck.notation.read.inputs import read_argument
from opcheck.present.plots import operators
from opcheck.present.plots.failures import claim_family, failures
from opcheck.present.plots.family import family
from opcheck.present.plots.figures import delivered, styled
from opcheck.present.plots.phases import phases
from opcheck.present.plots.scene import Scene
from opcheck.present.plots.sweep import Sweep
from opcheck.present.plots.violations import violations
from opcheck.verifier.findings import example_in, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import Term
from opcheck.verifier.theorems import concrete

KINDS = ("overview", "surface", "contour", "sections", "violations", "asymmetry", "family", "phases")
_OF_ONE_FUNCTION = ("surface", "contour", "sections")
_HEIGHTS = (0.1, 0.3, 0.5, 0.7, 0.9)
_MOST_VALUES = 24


@guarding_inputs()
def plot(
    tnorm: Any = None,
    implication: Any = None,
    *,
    claim: Any = None,
    let: Mapping[str, Any] | None = None,
    any: Mapping[str, str] | None = None,
    assume: Any = (),
    kind: str | None = None,
    of: str | None = None,
    at: Any = None,
    laws: Any = None,
    limits: Mapping[str, Any] | None = None,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    output: FilePath | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Figure:
    """Draw a pair, certified or not. A Certificate, a Region or an Operator may stand in place of the pair.

    So may a kind and an operator, as for `check`, or `claim` with `let`, `any` and `assume`, as for `prove`.
    Of a claim about arbitrary operators, the counterexample is drawn.
    kind: overview, surface, contour, sections, violations, asymmetry, family or phases. The default is overview; for
        a Region family, or with two parameters phases; for a claim violations; with `ax` contour, or in 3D surface.
    of: for surface, contour and sections, "gmp" (the default), "tnorm" or "implication"; or a name in `let`.
    at: the values of y for sections, or of the parameter for family.
    laws: for phases, the plane of two parameters: further laws or statements, each of which gets its region.
        Several Regions, in a list or by their labels, may also stand in place of the pair.
    limits: for phases, the ends of an axis by its parameter, such as {"p": (0, 5)}.
    ax: draw on these axes, and leave the formulas out. Of violations that is the first map, of family the curves.
    output: also write the figure to this .png, .pdf or .svg file.
    """
    check_outputs(output, suffixes=PICTURES)
    if (regions := labelled(tnorm)) is not None:
        others = (implication, claim, let, any, assume, laws, where, values)
        if kind not in (None, "phases") or [given for given in others if given]:
            raise InputError("several Regions make a phase diagram, and take no other kind, operator, law or range")
        tnorm, kind = next(iter(regions.values())), "phases"
    subject = Subject.of(
        tnorm, implication, Options(where, values, timeout, arbitrary=any, assumptions=assume), claim, let
    )
    kind = kind if kind is not None else "phases" if laws is not None else _default_kind(subject, ax)
    _check(kind, of, at, ax)
    if kind == "phases":
        window = read_limits(limits, subject.fixed_problem)
        partitions = on_one_plane(regions or regions_of(subject, claim, laws))
        with styled(ax):
            figure = phases(partitions, window, ax)
        return delivered(figure, output)
    if laws is not None or limits is not None:
        raise InputError(f"laws (--law) and limits (--limits) apply to the kind phases, not to {kind}")
    with styled(ax):
        figure = _family(subject, at, ax) if kind == "family" else draw(_scene(subject, kind), kind, of, at, ax)
    return delivered(figure, output)


def _default_kind(subject: Subject, ax: Any) -> str:
    if isinstance(subject.result, Region):
        return "family" if len(subject.fixed_problem.parameters) == 1 else "phases"
    if subject.problem.statements:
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
    terms = [] if given is None else [read_argument(name, value) for value in listed(given)]
    if other := next((term for term in terms if term.variables), None):
        raise InputError(f"at (--at) takes numbers such as 0.3 or 1/3, not {other}")
    if len(terms) > most:
        raise InputError(f"at (--at) takes at most {most} values, not {len(terms)}")
    return terms


def _undecided_scene(problem: Problem, options: Options) -> Scene:
    return Scene(problem, derived_formula(problem, clock_for(options.timeout)) if problem.is_pair else None)


def _family(subject: Subject, at: Any, ax: Axes | None) -> Figure:
    division = subject.line()._division
    sweep = Sweep(division, constants(at, division.parameter))
    return (family if division.problem.is_pair else claim_family)(
        _undecided_scene(division.problem, subject.options), sweep, ax
    )


def _scene(subject: Subject, kind: str) -> Scene:
    if kind == "violations" or isinstance(subject.result, Certificate) or subject.problem.arbitrary:
        scene = scene_of(subject.certificate()._record)
    else:
        scene = _undecided_scene(subject.problem, subject.options)
    fixed = subject.problem.values
    return scene.with_member({name: v for name, v in subject.further_values.items() if fixed.get(name) is not v})


def scene_of(record: Record) -> Scene:
    """An arbitrary operator has no picture, so the counterexample's formula stands for it."""
    problem = record.problem
    if not problem.arbitrary:
        return Scene.of(record)
    if record.verdict != "refuted" or record.shown_by is None:
        names = " and ".join(problem.arbitrary)
        raise InputError(f"there is no formula to draw for the arbitrary {names}: only a counterexample is drawn")
    example = example_in(proof_of(record.shown_by))
    formulas = {name: concrete(formula, example) for name, formula in problem.formulas.items()}
    member = replace(
        problem, formulas=example | formulas if problem.statements else formulas, arbitrary={}, assumptions=()
    )
    # Another property may fail for another member, and its witness would say nothing of this one.
    findings = {
        name: finding
        for name, finding in record.properties.items()
        if finding.verdict != "refuted" or example_in(proof_of(finding)) == example
    }
    return Scene(member, member.composition if member.is_pair else None, {}, findings)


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
