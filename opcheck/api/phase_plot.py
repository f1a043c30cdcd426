"""From the arguments of `plot` to the regions of a phase diagram."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from opcheck.api.region import Region, find_region
from opcheck.api.subject import Subject
from opcheck.catalogue.claims import law_named, resolve_claim
from opcheck.catalogue.entry import unnamed
from opcheck.catalogue.options import Options, listed
from opcheck.errors import InputError
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import about, read_argument
from opcheck.notation.write.sentences import as_text, sentence
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.partition import Partition
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import conjuncts

_LONGEST = 40  # characters of a label


def regions_of(subject: Subject, claim: Any, laws: Any) -> dict[str, Region]:
    """The subject's own region, and that of each law for its operators. Every law is read before any work."""
    problem = subject.fixed_problem
    _check_plane(problem)
    let = {problem.symbol(key): unnamed("operator", formula) for key, formula in problem.formulas.items()}
    mentions = [f"{name} == {name}" for name in (*problem.parameters, *problem.values)]  # a law needn't have them all
    asked = {}
    for law in [] if laws is None else listed(laws):
        with about(f"the law {law}"):
            own = resolve_claim(law, let, Options(problem.where, problem.values), mentions)
            own = replace(own, where=problem.where, values=problem.values, statements=own.statements[-1:])
            if own.parameters != problem.parameters:
                raise InputError("it has a parameter of its own")
        asked[_name(own, law)] = own
    first = subject.region()
    name = _name(problem, claim or first._law.partition(":")[0] or None)
    regions = {name if len(name) <= _LONGEST else "the claim": first}
    return regions | {name: find_region(own, subject.options) for name, own in asked.items() if name not in regions}


def labelled(regions: Any) -> dict[str, Region] | None:
    """If they are several Regions, in a list or by their labels."""
    if not isinstance(regions, Mapping | list | tuple):
        return None
    members = list(regions.values() if isinstance(regions, Mapping) else regions)
    if not members or not all(isinstance(member, Region) for member in members):
        raise InputError("a phase diagram takes Regions from opcheck.region, in a list or by their labels")
    if isinstance(regions, Mapping):
        return {str(name): region for name, region in regions.items()}
    names = [_name(each._problem, each._law.partition(":")[0] or None) for each in members]
    return {f"{name} ({k + 1})" if names.count(name) > 1 else name: members[k] for k, name in enumerate(names)}


def on_one_plane(regions: Mapping[str, Region]) -> dict[str, Partition]:
    problems = [region._problem for region in regions.values()]
    _check_plane(problems[0])
    if (
        len({(each.parameters, frozenset(conjuncts(each.range)), frozenset(each.values.items())) for each in problems})
        > 1
    ):
        raise InputError("the regions of a phase diagram must have the same parameters, range and values")
    return {name: region._division.partition for name, region in regions.items()}


def read_limits(limits: Any, problem: Problem) -> dict[str, tuple[float, float]]:
    if not isinstance(limits, Mapping | None):
        raise InputError('limits takes the ends of an axis by its parameter, such as {"p": (0, 5)}')
    found = {}
    for name, given in (limits or {}).items():
        if name not in problem.parameters:
            raise InputError(f"limits (--limits) is for {' and '.join(problem.parameters)}, not for {name}")
        ends = [read_argument(name, end) for end in listed(given)]
        low, high = map(approximate, ends) if len(ends) == 2 and not any(end.variables for end in ends) else (0, 0)
        if not -1e100 < low < high < 1e100:
            raise InputError(f"limits (--limits) takes two numbers for {name}, the lower one first")
        found[name] = low, high
    return found


def _check_plane(problem: Problem) -> None:
    if (count := len(problem.parameters)) != 2:
        advice = "fix some with --set" if count > 2 else "the kind family follows one"
        raise InputError(f"a phase diagram needs two free parameters, not {count}: {advice}")


def _name(problem: Problem, claim: Any) -> str:
    if not problem.statements:
        return "adequate" if problem.is_pair else label(problem.kinds[0])
    law = None if claim is None else law_named(claim)
    if law is not None:
        return law.name
    return claim if isinstance(claim, str) else as_text(sentence(problem.statements[-1]))
