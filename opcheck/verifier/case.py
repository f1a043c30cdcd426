"""A case: hypotheses, and the signs that follow from them one comparison at a time."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from opcheck.verifier.algebra import Product
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import NULL, Normaliser, Stuck, times
from opcheck.verifier.term import FALSE, TRUE, Term, negate


class Case(Normaliser):
    """Never changed once built. `absurd` means that no real point meets the hypotheses."""

    def __init__(self, hypotheses: Iterable[Term], degree: int) -> None:
        super().__init__(degree)
        self.hypotheses = tuple(dict.fromkeys(hypotheses))
        self.absurd = False
        self._residues: dict[Term, Term] = {}
        self._open: tuple[Term, ...] = ()
        self._propagate(self.hypotheses)

    def assuming(self, *conditions: Term) -> Case:
        case = copy.copy(self)
        case.known, case._forms, case._signs = dict(self.known), dict(self._forms), dict(self._signs)
        case._residues = dict(self._residues)
        case.hypotheses = (*self.hypotheses, *conditions)
        case._propagate(conditions)
        return case

    def residue(self, condition: Term) -> Term:
        if condition not in self._residues:
            self._residues[condition] = super().residue(condition)
        return self._residues[condition]

    def entails(self, condition: Term) -> bool:
        """Whether the condition follows with no more than normal forms and signs."""
        if condition in self.hypotheses or self.residue(condition) is TRUE:
            return True
        return self.assuming(negate(condition)).absurd

    def _propagate(self, fresh: tuple[Term, ...]) -> None:
        while fresh and not self.absurd:
            learnt, remaining = False, []
            for condition in fresh:
                residue = self.residue(condition)
                self.absurd |= residue is FALSE
                for part in residue.args if residue.op == "and" else () if residue is TRUE else (residue,):
                    remaining.append(part)
                    learnt |= part.op in SIGNS and self._learn(part)
            undecided = tuple(dict.fromkeys((*remaining, *self._open)))
            fresh, self._open = (undecided, ()) if learnt else ((), undecided)
            self.absurd |= learnt and not all(map(self.factor_signs, self.known))

    def _learn(self, comparison: Term) -> bool:
        """Rule out each sign of each factor that can't make the comparison true."""
        try:
            difference = self.difference(comparison)
        except Stuck:
            return False
        learnt = False
        for factor, k in difference.powers:
            others = self.signs(Product(difference.coefficient, tuple(p for p in difference.powers if p[0] != factor)))
            before = self.factor_signs(factor)
            after = frozenset(s for s in before if times(others, frozenset({s}), k) & SIGNS[comparison.op])
            if after != before:
                self.known[factor], self._signs, self._residues, learnt = after, {}, {}, True
                if after == NULL:  # a tie may change which argument of Min or Max is taken
                    self._forms = {}
        return learnt
