"""A certificate or a region as a few lines of text."""

import itertools
import math
import string
from collections.abc import Iterable, Mapping

from opcheck.engine.division import Division, Stretch
from opcheck.notation.kind_names import with_article
from opcheck.notation.write.calls import formula_shown
from opcheck.notation.write.equations import arguments_of
from opcheck.notation.write.sentences import Parts, as_text, condition_in_words, joined, sentence, set_in_words
from opcheck.verifier.domain import holds
from opcheck.verifier.errors import one_line
from opcheck.verifier.findings import Finding
from opcheck.verifier.partition import Partition
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, eq, lt, var
from opcheck.verifier.witness import truth_at

_LABEL = 7
_VERDICT = 10


def row(label: str, text: str, width: int = _LABEL) -> str:
    return f"{label:<{max(width - 1, len(label))}} {text}".rstrip()


def problem_rows(problem: Problem, assumptions: Iterable[str] = ()) -> list[str]:
    rows = []
    for key in problem.formulas:
        symbol = problem.symbol(key)
        rows.append(
            row(symbol, f"{symbol}({', '.join(arguments_of(problem, key))}) = {show(formula_shown(problem, key))}")
        )
    conditions = [*(f"{name} = {show(value)}" for name, value in problem.values.items()), *map(show, problem.where)]
    rows += [row("for", ", ".join(conditions))] if conditions else []
    rows += [] if problem.neutral is None else [row("e", f"{show(problem.neutral)}, the neutral element")]
    return [*rows, *assumptions, *(row("claim", as_text(sentence(law))) for law in problem.statements[-1:])]


def under_law(law: str, text: str) -> str:
    return f"{row('law', one_line(law))}\n{text}" if law else text


def _outcome(finding: Finding, grounds: str = "") -> str:
    return f"{finding.verdict:<{_VERDICT}}{grounds or one_line(finding.message)}".rstrip()


def reliance(record: Record) -> str:
    """Which proofs take a solver's word. Empty if none does."""
    names = [
        {"gmp": "the GMP", "natural_negation": "N", "claim": "the claim"}.get(name, name) for name in record.rests_on
    ]
    if not names:
        return ""
    solver = " and ".join(sorted(set(record.rests_on.values())))
    return (
        f"The proof of {names[0]} rests on {solver}."
        if len(names) == 1
        else f"The proofs of {', '.join(names)} rest on {solver}."
    )


def division_reliance(division: Division) -> str:
    return f"Some of the proofs rest on {division.rests_on}." if division.rests_on else ""


def summary(record: Record) -> str:
    lines = _of_theorem(record) if record.problem.is_abstract else [_verdicts(record, problem_rows(record.problem), {})]
    return "\n".join(filter(None, [*lines, reliance(record)]))


def _of_theorem(record: Record) -> list[str]:
    from opcheck.present.text.proofs.theorems.overview import Overview  # a plain command has no need to load it

    overview = Overview(record)
    assumptions = [row("assume", f"{as_text(words)}  [{name}]") for name, words in overview.assumptions]
    rows = [*itertools.starmap(row, overview.classes.items()), *problem_rows(record.problem, assumptions)]
    grounds = {name: as_text(overview.grounds(name)) for name in record.properties if record.problem.statements}
    return [_verdicts(record, rows, grounds), *map(as_text, overview.remarks)]


def _verdicts(record: Record, rows: list[str], grounds: Mapping[str, str]) -> str:
    problem = record.problem
    if problem.statements:
        *lemmas, claim = ((name, _outcome(f, grounds.get(name, ""))) for name, f in record.properties.items())
        uses = [row("lemma", f"{as_text(sentence(problem.laws[name]))}: {outcome}") for name, outcome in lemmas]
        return "\n".join([*rows[:-1], *uses, rows[-1], claim[1]])
    if record.derived is not None:
        label, name = ("GMP", "T(x, I(x, y))") if problem.is_pair else ("N", "I(x, 0)")
        rows.append(row(label, f"{name} = {show(record.derived)}"))
    names = list(record.properties)
    if all(name in names and record.properties[name].verdict == "proved" for name in problem.continuities):
        names = [name for name in names if name not in problem.continuities[1:]]  # the first says it all
    groups = itertools.groupby(names, lambda n: (n.rstrip(string.digits), _outcome(record.properties[n])))
    long = max((len(name) + 2 for name in names), default=0)
    for (_, outcome), (first, *rest) in ((key, list(members)) for key, members in groups):
        rows.append(row(f"{first}-{rest[-1]}" if rest else first, outcome, long if len(first) >= _LABEL else _LABEL))
    return "\n".join([*rows, " ".join(filter(None, [conclusion(record), direction(record)]))])


def region_summary(division: Division) -> str:
    problem, rows = division.problem, problem_rows(division.problem)
    is_line = len(problem.parameters) == 1
    width = max(len(show(part.condition)) for part in division.parts)
    for part in division.parts:
        reason = as_text(grounds_of(problem, part))
        if is_line:
            rows.append(f"{show(part.condition):<{width}}  {part.status:<10}  {reason}".rstrip())
        elif part.failed:
            rows.append(row("fails", f"if {set_in_words(part.condition)}" + f": {reason}" * bool(reason)))
    closing = [] if is_line and division.partition.stated is None else conditions_found(division)
    rows += [f"{lead:<13}  {as_text(words)}".rstrip() for lead, words in closing]
    if division.partition.stated is not None:
        rows.append(row(division.partition.verdict, as_text(on_the_stated_condition(division.partition)), _VERDICT))
    return "\n".join(filter(None, [*rows, division_reliance(division)]))


def grounds_of(problem: Problem, part: Stretch) -> Parts:
    """Why a part has its status."""
    if not part.failed:
        return ("proved",) * (part.status != "undecided")
    point = _point({name: read_number(text) for name, text in (part.witness or {}).items()})
    small = (", for all small ", lt(0, var(part.small))) if part.small else ()
    lead = [] if problem.statements else [(f"{part.failed} fails",)]
    return joined(" ", [*lead, *([("at ", *point, *small)] if point else [])])


def _point(values: Mapping[str, Term]) -> Parts:
    return joined(", ", ((eq(var(name), value),) for name, value in values.items()))


def conditions_found(division: Division) -> list[tuple[str, Parts]]:
    """Within the range."""
    conditions = dict(zip(division.sets, division.partition.sets.values(), strict=True))
    (yes, when), (no, _), (_, rest) = conditions.items()
    if rest is not FALSE:
        present = {word: condition for word, condition in conditions.items() if condition is not FALSE}
        return [
            (f"{word} for every value in the range", ()) if c is TRUE else (f"{word} if", condition_in_words(c))
            for word, c in present.items()
        ]
    if when in (TRUE, FALSE):
        return [(f"{yes if when is TRUE else no} for every value in the range", ())]
    return [(f"{yes} exactly when", condition_in_words(when))]


def on_the_stated_condition(partition: Partition) -> Parts:
    """What follows its verdict. Nothing, if that is proved."""
    if partition.stated is None or partition.verdict == "proved":
        return ()
    stated = condition_in_words(partition.stated)
    if (values := partition.counterexample) is None:
        return ("whether it holds exactly when ", *stated)
    is_met = truth_at(all_of(holds(partition.stated), holds(partition.sets["fails"])), values)
    outcome, truth = ("fails", "true") if is_met else ("holds", "not true")
    return ("at ", *_point(values), f", the claim {outcome}, yet ", *stated, f" is {truth}")


def reason_of_region(division: Division) -> str:
    """For the verdict on a stated condition."""
    why = as_text(on_the_stated_condition(division.partition))
    return {"proved": "it is proved", "refuted": why}.get(division.partition.verdict, f"it is left open {why}")


def replayed_region(division: Division) -> str:
    """A bare "proved" would be taken to say that the claim holds."""
    partition = division.partition
    if partition.verdict == "refuted":
        return f"refuted, and the replay confirms it: {as_text(on_the_stated_condition(partition))}"
    found = "; ".join(f"{lead} {as_text(words)}".rstrip() for lead, words in conditions_found(division))
    if partition.verdict == "proved":
        return f"{found}: proved, and the replay confirms it"
    return f"unknown. The replay confirms only this: {found}"


def conclusion(record: Record) -> str:
    problem = record.problem
    what = "true" if problem.statements else "adequate" if problem.is_pair else with_article(problem.kinds[0])
    what += "" if problem.neutral is None else f" with the neutral element {problem.neutral}"
    family = bool(problem.parameters)
    open_names = [n for n in problem.decisive if record.properties[n].verdict == record.verdict]
    return {
        "proved": f"{what[0].upper()}{what[1:]}{' for every value in the range' * family}: proved.",
        "sampled": f"{what[0].upper()}{what[1:]} as far as a grid can tell. Not proved: {', '.join(open_names)}.",
        "unknown": f"Undecided: {', '.join(open_names)} left open.",
        "refuted": f"Not {what}{' for some values in the range' * family}.",
    }[record.verdict]


def direction(record: Record) -> str:
    if record.symmetry is None or record.symmetry.verdict not in ("proved", "refuted"):
        return ""
    if record.symmetry.verdict == "proved":
        return "The GMP is symmetric."
    gap, point = record.asymmetry or (0, record.symmetry.witness or {})
    place = ", ".join(f"{name} = {value}" for name, value in point.items())
    if gap < 0.001:
        return f"Directional: G(x, y) and G(y, x) differ at {place}."
    return f"Directional: G(x, y) - G(y, x) reaches {math.floor(gap * 1000 + 1e-9) / 1000:g} at {place}."
