"""Support and confidence of a rule and of its converse, across a family."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.api.mining import rule_columns
from opcheck.api.plotting import constants
from opcheck.api.subject import Subject
from opcheck.catalogue.options import Options
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import NotCertifiedError, notice
from opcheck.files import PICTURES, FilePath, check_outputs, guarding_inputs
from opcheck.mining.study import rule_and_converse
from opcheck.numeric.pair import Pair, make_pair
from opcheck.present.plots.figures import delivered, styled
from opcheck.present.plots.operators import finished
from opcheck.present.plots.rule import DRAWN, draw_rule
from opcheck.present.plots.scene import Scene
from opcheck.present.plots.sweep import Sweep
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term


@guarding_inputs()
def plot_rule(
    data: Any,
    tnorm: Any,
    implication: Any = None,
    *,
    antecedent: Mapping[Any, Any],
    consequent: Mapping[Any, Any],
    at: Any = None,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    output: FilePath | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **table_options: Any,
) -> Figure:
    """Draw support and confidence of a rule and of its converse against the one free parameter of a pair.

    Inadequate values are shaded, and those at which an axiom of T or I fails are left blank. A Region or a
    Certificate may stand in place of the pair. The rule and the table options are as in `measure`.
    at: values of the parameter; the axis runs from the least of them to the greatest.
    ax: draw both measures on these axes, and leave the formulas out.
    """
    check_outputs(output, suffixes=PICTURES)
    sides, columns = rule_columns(data, antecedent, consequent, table_options)
    options = Options(where, values, timeout)
    with styled(ax):
        region = Subject.of(tnorm, implication, options).line()
        sweep = Sweep(region._division, constants(at, region._division.parameter, 1000))
        family = certify_problem(region._problem, options)
        places = sweep.values(48)
        heights = np.full((len(places), 2, len(DRAWN)), np.nan)
        for index, value in enumerate(places):
            if pair := _member(family, sweep, value, timeout / len(places)):
                heights[index] = rule_and_converse(columns, pair, *sides, False)[list(DRAWN)]
        if np.isnan(heights).all():
            notice(f"at none of these values of {sweep.name} are the axioms of T and I certified, so no curve is drawn")
        figure = draw_rule(sweep, list(map(approximate, places)), heights, sides, ax)
        finished(figure, Scene.of(family._record), ["tnorm", "implication", "gmp"], ax)
    return delivered(figure, output)


def _member(family: Certificate, sweep: Sweep, value: Term, seconds: float) -> Pair | None:
    """The pair at this value, if nothing but TC or MTC is in doubt. It serves for measures only."""
    if (status := sweep.status(value)) is None:
        return None
    problem = family._problem
    doubtful = tuple(name for name, finding in family.properties.items() if finding.verdict != "proved")
    if status == "adequate" or set(doubtful) <= {"TC", "MTC"}:
        scene = Scene.of(family._record).at({sweep.name: value})
        terms = (tidy(scene.term(kind)) for kind in ("tnorm", "implication", "gmp"))
        return make_pair(*terms, verdict="proved" if status == "adequate" else "unknown")
    fixed = Problem(problem.formulas, problem.where, {**problem.values, sweep.name: value})
    try:
        return certify_problem(fixed, Options(timeout=max(seconds, 5)))._study_pair()
    except NotCertifiedError:
        return None
