"""A certificate as a few lines of text."""

import itertools
import math

from opcheck.engine.questions import decisive_properties, is_pair
from opcheck.engine.record import Record
from opcheck.verifier.claims import AXIOMS, Problem
from opcheck.verifier.printer import show

KIND_NAMES = {
    "tnorm": "a t-norm",
    "implication": "an implication",
    "tconorm": "a t-conorm",
    "negation": "a negation",
    "copula": "a copula",
}
_LABEL = 7
_VERDICT = 10


def row(label: str, text: str) -> str:
    return f"{label:<{_LABEL}}{text}".rstrip()


def signature(kind: str) -> str:
    return f"{AXIOMS[kind][0][0]}({'x' if kind == 'negation' else 'x, y'})"


def problem_rows(problem: Problem) -> list[str]:
    rows = [row(AXIOMS[kind][0][0], f"{signature(kind)} = {show(f)}") for kind, f in problem.formulas.items()]
    conditions = [*(f"{name} = {show(value)}" for name, value in problem.values.items()), *map(show, problem.where)]
    return [*rows, *([row("for", ", ".join(conditions))] if conditions else [])]


def summary(record: Record) -> str:
    rows = problem_rows(record.problem)
    if record.derived is not None:
        label, name = ("GMP", "T(x, I(x, y))") if is_pair(record.problem) else ("N", "I(x, 0)")
        rows.append(row(label, f"{name} = {show(record.derived)}"))

    def group(name: str) -> tuple[str, str, str]:
        finding = record.properties[name]
        return (
            name.rstrip("01234"),
            finding.verdict,
            "".join(c for c in finding.message if c.isprintable() or c == "\n"),
        )

    for (_, verdict, message), members in itertools.groupby(record.properties, group):
        first, *rest = members
        text = message.replace("\n", "\n" + " " * (_LABEL + _VERDICT))
        rows.append(row(f"{first}-{rest[-1]}" if rest else first, f"{verdict:<{_VERDICT}}{text}"))
    return "\n".join([*rows, " ".join(filter(None, [conclusion(record), direction(record)]))])


def conclusion(record: Record) -> str:
    pair = is_pair(record.problem)
    what = "adequate" if pair else KIND_NAMES[next(iter(record.problem.formulas))]
    family = bool(record.problem.parameters)
    open_names = [n for n in decisive_properties(record.problem) if record.properties[n].verdict == record.verdict]
    return {
        "proved": f"{what.capitalize()}{' for every value in the range' * family}: proved.",
        "sampled": f"{what.capitalize()} as far as a grid can tell. Not proved: {', '.join(open_names)}.",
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
