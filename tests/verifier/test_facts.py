"""Each fact is evaluated with Arb on a grid of arguments, which holds ties and the ends of the premises."""

import itertools
from collections import Counter

import pytest
from reference import Reference

from opcheck.notation.read.parser import parse
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.facts import FACTS

SIZES = ["1e-20", "1/7", "1/2", "1", "1 + 1e-20", "3/2", "pi/2", "8/5", "3", "pi", "16/5", "40"]
ARGUMENTS = [parse(text) for text in ("0", *SIZES, *(f"-({size})" for size in SIZES))]
EXPONENTS = [parse(text) for text in ("-1", "0", "1/3", "2")]


def instances(fact):
    count = len(fact.premise.variables | fact.conclusion.variables)
    return itertools.product(*[ARGUMENTS, ARGUMENTS, EXPONENTS][:count])


@pytest.mark.parametrize("name", FACTS)
def test_a_fact_holds_wherever_its_premise_does(name):
    fact, arb, premised = FACTS[name], Evaluator(precision=512), Counter()
    for arguments in instances(fact):
        truth = arb.truth(fact.at(*arguments))
        if truth is None:  # balls can't confirm an irrational tie, and a hole must not pass for one
            truth = Reference().truth(fact.at(*arguments))
        assert truth, arguments
        values = dict(zip("abc", map(arb.value, arguments), strict=False))
        premised[Evaluator(values, 512).truth(fact.premise)] += 1
    assert premised[True] >= 9
