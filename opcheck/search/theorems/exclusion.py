"""One proof that a formula is no member of a class, from a law that all members have and a point where it lacks it.

The problem's last assumption says that an arbitrary member equals the formula, its lemma is the law, and its claim is
False. So the verifier, and nothing outside it, joins the theorem to the witness.
"""

from collections.abc import Mapping
from dataclasses import replace

from opcheck.search.theorems.deduction import Prove
from opcheck.search.theorems.propagation import by_propagation
from opcheck.verifier import theorems
from opcheck.verifier.claims import NO_THEORY
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Instance, Instantiate, Proof
from opcheck.verifier.term import Term, all_of, call, negate, substitute, subterms


def find_exclusion(problem: Problem, witness: Mapping[str, Term], prove: Prove) -> Proof | None:
    (lemma, law), claim = next((name, problem.claim(name)) for name in problem.laws), problem.claim("claim")
    member, own = (side.args[0].name for side in problem.assumptions[-1].args)
    formula, equation = {member: problem.formula(own)}, f"assumption {len(problem.assumptions)}"
    instances, opaque = [Instance(lemma, dict(witness))], []
    for value in (t for t in subterms(substitute(law.statement, witness)) if t.op == "call"):
        plain = [theorems.concrete(argument, formula) for argument in value.args[1:]]
        at = dict(zip("xy", plain, strict=True))
        instances += [Instance(equation, at), Instance(f"{member}: range", at)]
        if any(argument.has_operator for argument in value.args[1:]):
            instances.append(
                Instance(f"{member}: congruence", at | dict(zip(("x2", "y2"), value.args[1:], strict=True)))
            )
        opaque.append(theorems.concrete(value, formula))
    inside = (part for part in law.domain if part not in law.range)
    failure = theorems.concrete(substitute(all_of(*inside, negate(law.statement)), witness), formula)
    step = Instantiate([], [failure], [*instances, Instance("auxiliary 1", {})], [t for t in opaque if t.args])
    if claim.theory.generators:
        return None
    calculation, arithmetic = theorems.instantiated(claim, step, {lemma: law})
    first = prove(replace(calculation, theory=NO_THEORY))
    last = first and (by_propagation(arithmetic, ()) or prove(arithmetic))
    return [replace(step, parts=[first, last])] if first and last else None


def find_residual_exclusion(problem: Problem, point: Mapping[str, Term], prove: Prove) -> Proof | None:
    """The assumptions say that a formula is the residuum of a t-norm, but at the point it jumps past z as y rises.

    So T(x, z) is above y, and yet at most the mean of the two. No law at finitely many points shows this.
    """
    claim, (tnorm,), (x, y, z) = problem.claim("claim"), problem.arbitrary, (point[name] for name in "xyz")
    halfway = {**point, "y": (y + call(tnorm, x, z)) / 2}
    instances = [Instance("assumption 1", dict(point)), Instance("assumption 2", halfway)]
    in_range = f"{tnorm}: T0"
    step = Instantiate([], [], [*instances, Instance(in_range, {"x": x, "y": z})], [])
    (arithmetic,) = theorems.instantiated(claim, step, {})
    return (last := prove(arithmetic)) and [replace(step, parts=[last])]
