"""A proof in one line: the means that it uses."""

from collections import Counter

from opcheck.notation.write.sentences import Parts
from opcheck.verifier.facts import FACTS
from opcheck.verifier.steps import EVIDENT, Z3, Cases, Enclose, Fact, Paste, Proof, Slide, Sum, Use, steps_of
from opcheck.verifier.term import lt


def _counted(count: int, one: str, many: str) -> list[str]:
    return [one if count == 1 else f"{count} {many}"] if count else []


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def means(proof: Proof) -> Parts:
    steps = list(steps_of(proof))
    counts = Counter(type(step) for step in steps)
    sums = {str(step.terms) for step in steps if isinstance(step, Sum) and step.terms[0].of != [lt(0, 0)]}
    facts = dict.fromkeys(step.name for step in steps if isinstance(step, Fact))
    monotone = ["powers" if name == "power" else name for name in facts if FACTS[name].images]
    used = [
        *dict.fromkeys(step.property for step in steps if isinstance(step, Use)),
        *_counted(counts[Paste], "pasting continuous pieces", ""),
        "the signs of factors" if steps != [EVIDENT] else "working out the values and their signs",
        *_counted(len(sums), "a polynomial identity", "polynomial identities"),
        *(f"the fact that {FACTS[name].wording}" for name in facts if not FACTS[name].images),
        *_counted(counts[Slide], "a derivative", "derivatives"),
        *["interval arithmetic"] * bool(counts[Enclose]),
        *["Z3's word"] * bool(counts[Z3]),
        *([f"the monotonicity of {_listed(monotone)}"] if monotone else []),
    ]
    cases = f"In {counts[Cases] + 1} cases, by " if counts[Cases] else "By "
    return (f"{cases}{_listed(used)}.",)
