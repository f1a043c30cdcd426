"""What a plot or a report is about, from the several ways in which it can be given."""

from dataclasses import dataclass
from typing import Any, Self

from opcheck.api.certificate import Certificate, certify_problem
from opcheck.api.region import Region, find_region
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS, name_key
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import combine, resolve
from opcheck.errors import InputError
from opcheck.notation.read.inputs import read_values
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term


@dataclass(frozen=True)
class Subject:
    problem: Problem
    options: Options
    result: Certificate | Region | None = None  # if that is how it was given

    @classmethod
    def of(cls, first: Any, second: Any, options: Options, claim: Any = None, let: Any = None) -> Self:
        """From a pair, a kind and an operator, an Operator, a Certificate, a Region, or a claim with its operators."""
        if claim is not None or let or options.arbitrary or options.assumptions:
            if claim is None or first is not None or second is not None:
                raise InputError(
                    "give either operators or a certificate, or a claim (--claim) with its operators (--let, --any)"
                )
            return cls(resolve_claim(claim, let, options), options)
        if isinstance(first, Certificate | Region):
            if second is not None or options.where:
                raise InputError(f"a {type(first).__name__} holds the pair and its range; give no implication or range")
            return cls(first._problem, options, first)
        return cls(resolve(_operands(first, second), options), options)

    @property
    def further_values(self) -> dict[str, Term]:
        """The values that were given with a result, and so are not in its problem."""
        return {} if self.result is None else read_values(self.options.values)

    def certificate(self) -> Certificate:
        return self.result if isinstance(self.result, Certificate) else certify_problem(self.problem, self.options)

    @property
    def fixed_problem(self) -> Problem:
        """With the further values in it."""
        problem = self.problem
        if not (values := self.further_values) or problem.is_abstract:
            return problem
        given = {key: unnamed("operator", formula) for key, formula in problem.formulas.items()}
        return combine(given, problem.where, {**problem.values, **values}, problem.statements)

    def region(self) -> Region:
        if isinstance(self.result, Region) and not self.further_values:
            return self.result
        return find_region(self.fixed_problem, self.options)

    def line(self) -> Region:
        """The region that a plot against one parameter shades."""
        problem = self.fixed_problem
        if not problem.is_pair and not problem.statements:
            raise InputError("a family is plotted for a claim, or a t-norm and an implication, not for one operator")
        if len(names := problem.parameters) > 1:
            raise InputError(f"this plot follows one parameter, and {', '.join(names)} are free: fix some with --set")
        return self.region()


def _operands(first: Any, second: Any) -> dict[str, Any]:
    if first is not None and second is not None:
        is_kind = isinstance(first, str) and name_key(first) in KINDS and not Catalogue().get("tnorm", first)
        return {name_key(first): second} if is_kind else {"tnorm": first, "implication": second}
    if isinstance(first, Operator):
        return {first.kind: first}
    raise InputError(
        "give a t-norm and an implication, or in their place a kind and an operator, a claim or a certificate"
    )
