"""A lemma's hypotheses as a person lists them: 0 < x <= x2, with nothing that the rest implies."""

from collections.abc import Sequence

from opcheck.notation.write.checked import Words
from opcheck.notation.write.sentences import SIGN, Chain
from opcheck.present.text.proofs.argument import listed
from opcheck.present.text.proofs.context import Context
from opcheck.present.text.proofs.simplifying import as_written
from opcheck.verifier.case import Case
from opcheck.verifier.term import COMPARISONS, TRUE, Term, lt


def hypotheses_of(context: Context, given: Sequence[Term]) -> Words:
    simplifier = context.afresh(Case((), context.known.degree), context.goal).simplifier
    needed = list(dict.fromkeys(simplifier.balanced(c) if c.op in COMPARISONS else c for c in given))
    for condition in sorted(needed, key=lambda c: -c.size):
        others = [c for c in needed if c is not condition]
        if follows(others, condition) or Case(others, context.known.degree).residue(condition) is TRUE:
            needed = others
    links = [c for c in needed if c.op in ("lt", "le")]
    links.sort(key=lambda c: (bool(c.args[0].variables), not c.args[1].variables, c.size))
    chains: list[Words] = []
    while links:
        run = [links.pop(0)]
        while run[-1].args[1].variables and (step := next((c for c in links if c.args[0] is run[-1].args[1]), None)):
            run.append(links.pop(links.index(step)))
        whole = Chain((run[0].args[0], *(c.args[1] for c in run)), tuple(SIGN[c.op] for c in run))
        chains.append((whole if len(run) > 1 else as_written(run[0]),))
    return listed([*chains, *(simplifier.condition(c) for c in needed if c.op not in ("lt", "le"))])


def follows(links: list[Term], comparison: Term) -> bool:
    """Whether the comparison follows from the links by transitivity."""
    if comparison.op == "ne":
        return follows(links, lt(*comparison.args)) or follows(links, lt(*reversed(comparison.args)))
    if comparison.op not in ("lt", "le"):
        return False
    numbers = [side for c in (*links, comparison) for side in c.args if side.op == "num"]
    links = [*links, *(lt(a, b) for a in numbers for b in numbers if a.value < b.value)]
    reached = {(comparison.args[0], comparison.op == "le")}  # with whether the way there is strict enough
    for _ in links:
        steps = ((c, enough) for c in links for at, enough in reached if c.op in ("lt", "le") and c.args[0] is at)
        reached = reached | {(c.args[1], enough or c.op == "lt") for c, enough in steps}
    return (comparison.args[1], True) in reached
