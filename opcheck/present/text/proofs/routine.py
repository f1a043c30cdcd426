"""A proof in one line: the means that it uses."""

from collections import Counter

from opcheck.notation.write.sentences import Parts
from opcheck.verifier.facts import FACTS
from opcheck.verifier.steps import Proof, steps_of


def _counted(count: int, one: str, many: str) -> list[str]:
    return [one if count == 1 else f"{count} {many}"] if count else []


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def means(proof: Proof) -> Parts:
    steps = list(steps_of(proof))
    counts = Counter(step["rule"] for step in steps)
    sums = {str(step["terms"]) for step in steps if step["rule"] == "sum" and step["terms"][0]["of"] != ["0 < 0"]}
    facts = dict.fromkeys(step["name"] for step in steps if step["rule"] == "fact")
    monotone = ["powers" if name == "power" else name for name in facts if FACTS[name].images]
    used = [
        *dict.fromkeys(step["property"] for step in steps if step["rule"] == "use"),
        *_counted(counts["paste"], "pasting continuous pieces", ""),
        "the signs of factors" if steps != [{"rule": "evident"}] else "working out the values and their signs",
        *_counted(len(sums), "a polynomial identity", "polynomial identities"),
        *(f"the fact that {FACTS[name].wording}" for name in facts if not FACTS[name].images),
        *_counted(counts["slide"], "a derivative", "derivatives"),
        *["interval arithmetic"] * bool(counts["enclose"]),
        *["Z3's word"] * bool(counts["z3"]),
        *([f"the monotonicity of {_listed(monotone)}"] if monotone else []),
    ]
    cases = f"In {counts['cases'] + 1} cases, by " if counts["cases"] else "By "
    return (f"{cases}{_listed(used)}.",)
