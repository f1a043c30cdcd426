"""Put one checked proof into sentences, following the verifier through its cases to show the normal forms."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from opcheck.notation.sentences import Parts
from opcheck.verifier.calculus import derivative
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof, Replay, Step, opening
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.facts import FACTS
from opcheck.verifier.normal import Stuck
from opcheck.verifier.reductions import approaches, obligations
from opcheck.verifier.syntax import read_condition, read_number
from opcheck.verifier.term import TRUE, ZERO, Term, all_of, conjuncts, le, lt, make, negate, substitute

_LONGEST = 90  # nodes; a longer normal form tells a reader nothing


class Line(NamedTuple):
    depth: int
    parts: Parts


def narrate(claim: Claim, proof: Proof, usable: Mapping[str, Claim], depth: int = 0) -> list[Line]:
    if not claim.is_pointwise:
        return list(_reduction(claim, proof[0], usable))
    comparisons = [part for part in conjuncts([claim.relation]) if part.op in SIGNS]
    aim = all_of(*comparisons[-2:]) if comparisons else None
    lines = list(_Narrator(usable).told(opening(claim), proof, depth, aim))
    return lines if proof == [{"rule": "evident"}] else [Line(depth, ("Suppose that it fails at some point.",)), *lines]


def _reduction(claim: Claim, step: Step, usable: Mapping[str, Claim]) -> Iterator[Line]:
    if step["rule"] == "exhibit":
        yield Line(0, ("Take ", make("eq", claim.law.args[0], read_number(step["value"])), "."))
        yield from narrate(obligations(claim, step)[0], step["parts"][0], usable)
        return
    titles: list[Parts] = [("The operator is defined, and the pieces below cover its domain.",)]
    for piece in step["pieces"]:
        where = read_condition(piece["where"])
        lead: Parts = ("Everywhere",) if where is TRUE else ("Where ", where)
        for low, high in (map(read_number, pair) for pair in piece["bounds"]):
            titles.append(
                (*lead, *((", it is ", low) if low is high else (", it lies between ", low, " and ", high)), ".")
            )
        for moving, side in approaches(claim):
            way = f" in {min(moving)} from the {'left' if side < 0 else 'right'}" if side else ""
            titles.append(
                (f"At each limit point of this piece{way}, some such bounds are continuous and meet its value.",)
            )
    for title, part, proof in zip(titles, obligations(claim, step), step["parts"], strict=True):
        yield Line(0, title)
        yield from [] if proof == [{"rule": "evident"}] else narrate(part, proof, usable, 1)


def _balanced(condition: Term) -> Term:
    """0 < a - b reads better as b < a."""
    if condition.op not in SIGNS or ZERO not in condition.args:
        return condition
    zero_first = condition.args[0] is ZERO
    total = condition.args[zero_first]
    parts = total.args if total.op == "add" else (total,)
    minus = [part for part in parts if part.op == "neg" or part.value < 0]
    plus = make("add", *(part for part in parts if part not in minus))
    other = make("add", *(part.args[0] if part.op == "neg" else -part for part in minus))
    sides = (other, plus) if zero_first else (plus, other)
    return make(condition.op, *(sides[::-1] if condition.op in ("eq", "ne") and not sides[0].variables else sides))


def _listed(items: Iterable[Term]) -> Parts:
    terms = list(items)
    links = [*[", "] * (len(terms) - 2), " and ", ""][-len(terms) :]
    return tuple(part for term, link in zip(terms, links, strict=False) for part in (term, link) if part != "")


def _conditions(texts: Iterable[str]) -> Parts:
    return _listed(_balanced(read_condition(text)) for text in texts)


def _assignments(step: Step) -> Parts:
    return _listed(make("eq", read_number(name), read_number(value)) for name, value in step["at"].items())


def _normal(case: Case, term: Term) -> Term | None:
    """A term or a condition with its numbers in normal form, if they have one that is worth reading."""
    if term.is_condition:
        args = [_normal(case, a) for a in term.args]
        return None if None in args or not args else make(term.op, *filter(None, args))
    try:
        written = case.term(case.form(term))
    except Stuck:
        return None
    return written if written.size <= _LONGEST else None


class _Narrator(Replay):
    def refute(self, case: Case, proof: Proof) -> None:
        """The proof is checked already."""

    def told(self, case: Case, proof: Proof, depth: int, aim: Term | None) -> Iterator[Line]:
        """`aim` is the claim, until it has been shown in its normal form for this case."""
        for index, step in enumerate(proof):
            if aim is not None and step["rule"] not in ("substitute", "powers") and (reads := _normal(case, aim)):
                if reads.op in SIGNS or reads.op == "and":
                    yield Line(
                        depth, ("Here the claim reads ", *_listed(reads.args if reads.op == "and" else [reads]), ".")
                    )
                aim = None
            if index == len(proof) - 1:
                yield from self.closing(case, step, depth, aim)
                return
            yield from self.passing(case, step, depth)
            if step["rule"] == "substitute" and aim is not None:
                aim = substitute(aim, {step["variable"]: read_number(step["value"])})
            aim = None if step["rule"] == "keep" else aim
            case = case.assuming(read_condition(step["claim"])) if step["rule"] == "have" else self.advance(case, step)

    def passing(self, case: Case, step: Step, depth: int) -> Iterator[Line]:
        match step["rule"]:
            case "have":
                yield from self.lemma(case, read_condition(step["claim"]), step["proof"], depth)
            case "lemma":
                given, claim = list(map(read_condition, step["given"])), read_condition(step["claim"])
                aim = conjuncts([claim])[-1]
                yield Line(depth, ("Lemma: throughout the domain, ", aim, ". For suppose not:"))
                yield from self.told(Case((*given, negate(claim)), DEFAULT_DEGREE), step["proof"], depth + 1, aim)
                if step["at"]:
                    yield Line(depth, ("Use this lemma with ", *_assignments(step), "."))
            case "fact":
                yield Line(depth, self.fact(case, step))
            case "use":
                at = _assignments(step)
                yield Line(depth, (f"Use {step['property']}", *((" with ", *at) if at else ()), "."))
            case "substitute":
                yield Line(depth, ("Put ", make("eq", read_number(step["variable"]), read_number(step["value"])), "."))
            case "keep":
                yield Line(depth, ("It is enough to rule out that ", *_conditions(step["using"]), "."))

    def lemma(self, case: Case, claim: Term, proof: Proof, depth: int) -> Iterator[Line]:
        if len(proof) == 1 and "using" in proof[0] and proof[0]["rule"] == "z3":
            reasons = [text for text in proof[0]["using"] if read_condition(text) is not negate(claim)]
            lead = ("From ", *_conditions(reasons), ", algebra gives ") if reasons else ("Algebra gives ",)
            yield Line(depth, (*lead, _balanced(claim), "."))
        else:
            yield Line(depth, ("We have ", _balanced(claim), ". For suppose not:"))
            yield from self.told(case.assuming(negate(claim)), proof, depth + 1, None)

    def fact(self, case: Case, step: Step) -> Parts:
        fact, at = FACTS[step["name"]], list(map(read_number, step["at"]))
        conclusion = substitute(fact.conclusion, dict(zip("abc", at, strict=False)))
        if fact.images is None:
            return f"Since {fact.wording}, ", *_listed(conclusion.args if conclusion.op == "and" else [conclusion]), "."
        images = [substitute(image, dict(zip("abc", at, strict=False))) for image in fact.images]
        low, high = (_normal(case, image) or image for image in images)
        return f"Since {fact.wording}, ", at[0], " compares to ", at[1], " as ", low, " does to ", high, "."

    def closing(self, case: Case, step: Step, depth: int, aim: Term | None) -> Iterator[Line]:
        match step["rule"]:
            case "evident":
                yield Line(depth, ("The known signs settle it." if depth else "Working out the values settles it.",))
            case "sum":
                yield Line(
                    depth,
                    (
                        "By algebra, ",
                        *_conditions(dict.fromkeys(c for t in step["terms"] for c in t["of"])),
                        " can't hold together.",
                    ),
                )
            case "z3" if "using" in step:
                yield Line(depth, ("By algebra, ", *_conditions(step["using"]), " can't hold together."))
            case "z3" if step["degree"] == 0:
                yield Line(depth, ("Chaining these inequalities gives the claim.",))
            case "z3":
                yield Line(
                    depth, ("This is a statement of real polynomial arithmetic, and Z3 finds that it has no solution.",)
                )
            case "enclose":
                boxes = step["cuts"].split().count(".")
                lead = f"Interval arithmetic on {boxes} box{'es' * (boxes > 1)} shows that "
                yield Line(depth, (lead, *_conditions(step["using"]), " can't hold together."))
            case "cases":
                condition = read_condition(step["on"])
                for (key, branch), guard in zip(
                    self.branches(case, step).items(), (condition, negate(condition)), strict=True
                ):
                    yield from self.branch(("Case ", _balanced(guard), ":"), branch, step[key], depth, aim)
            case "slide":
                yield from self.sliding(case, step, depth)

    def branch(self, title: Parts, case: Case, proof: Proof, depth: int, aim: Term | None) -> Iterator[Line]:
        lines = list(self.told(case, proof, depth + 1, aim))
        if len(lines) <= 3 and all(line.depth == depth + 1 for line in lines) and proof[-1]["rule"] == "evident":
            yield Line(depth, (*title, *(part for line in lines for part in (" ", *line.parts))))
        else:
            yield from (Line(depth, title), *lines)

    def sliding(self, case: Case, step: Step, depth: int) -> Iterator[Line]:
        name, excess = step["variable"], read_number(step["excess"])
        slope = _normal(case, derivative(excess, name, case.degree))
        holds = (lt if step["strict"] else le)(0, excess)
        ends = " and ".join(step[key] for key in ("low", "high") if key in step)
        peak = "low" in step and "high" in step
        way = (
            f" between {ends}, to where that is largest"
            if peak
            else f" {'up' if 'high' in step else 'down'} towards {ends}"
        )
        walls = _listed(_balanced(lt(0, read_number(wall))) for wall in step["walls"])
        yield Line(
            depth,
            ("We have ", holds, ". Move ", read_number(name), way, *((", as long as ", *walls) if walls else ()), "."),
        )
        if slope is not None:
            yield Line(depth, ("The derivative of that expression is ", slope, "."))
        inside = (
            "it peaks, with derivative 0 and second derivative at most 0" if peak else "it falls somewhere on the way"
        )
        branches = self.branches(case, step)
        yield from self.branch((f"Either {inside}:",), branches["inside"], step["inside"], depth, None)
        yield from self.branch(
            ("Or it is still positive where the move ends:",), branches["end"], step["end"], depth, None
        )
