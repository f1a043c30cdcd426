"""`instantiate` and `example` are accepted where they are right, and refused with any side condition broken."""

from contextlib import suppress
from dataclasses import replace

import pytest
from arbitrary_support import problem_of, searched

from opcheck.verifier.certificate import problem_document, replay
from opcheck.verifier.checker import check, check_denial
from opcheck.verifier.errors import Rejected, well_formed
from opcheck.verifier.findings import confirm_proof, confirm_witness, establishes
from opcheck.verifier.proof_json import read_proof, write_proof
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Z3, with_subproofs
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE

BY_Z3 = [Z3("smt", 3)]
NP, MTC = "I(1, y) == y", "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))"
TC, PAIR = "T(x, I(x, y)) <= y", "T=tnorm I=implication"
STEP = "Piecewise((0, x <= 1/2), (1, True))"


def instantiate(*instances, classes=(), lemmas=(), opaque=()):
    """An instance is a premise's name, perhaps with values for its variables."""
    pairs = [(each, {}) if isinstance(each, str) else each for each in instances]
    fields = {"classes": list(classes), "lemmas": list(lemmas), "opaque": list(opaque)}
    return {"rule": "instantiate", **fields, "instances": [{"of": name, "at": at} for name, at in pairs]}


def example(at, **operators):
    return {"rule": "example", "operators": operators, "at": at}


def completed(claim, step, proved={}):  # noqa: B006
    """With the best proofs of its parts that there are to be had."""
    (step,) = read_proof([{**step, "parts": []}])
    with well_formed():
        *first, last = obligations(claim, step, proved)
    parts = [searched(part) or BY_Z3 for part in first]
    return [with_subproofs(step, [*parts, (last.is_abstract and searched(last)) or BY_Z3])]


def proves(step, claim, proved={}):  # noqa: B006
    with suppress(Rejected):
        check(claim, completed(claim, step, proved), proved)
        return True
    return False


def refutes(step, claim):
    with suppress(Rejected):
        check_denial(claim, completed(claim, step))
        return True
    return False


def claim_of(*arguments, **options):
    return problem_of(*arguments, **options).claim("claim")


TC_BY_MTC = instantiate(
    ("assumption 2", {"x2": "1"}),
    "assumption 1",
    ("T: T1", {"x": "1", "y": "I(1, y)"}),
    ("T: T4", {"x": "I(1, y)"}),
)


@pytest.mark.parametrize(
    ("claim", "classes", "assume", "expected"),
    [
        (TC, PAIR, [NP, MTC], True),
        (TC, PAIR, ["I(1, y) >= y", MTC], False),
        (TC, PAIR, [NP], False),
        (TC, PAIR, [MTC, NP], False),
        (TC, "T=function I=implication", [NP, MTC], False),
        ("T(x, I(x, y)) < y", PAIR, [NP, MTC], False),
        ("T(x, I(x, y)) <= y + 0*T(2*x, y)", PAIR, [NP, MTC], False),
    ],
)
def test_a_deduction_fits_its_own_theorem_only(claim, classes, assume, expected):
    assert proves(TC_BY_MTC, claim_of(claim, classes, assume)) is expected


@pytest.mark.parametrize("left_out", range(4))
def test_each_instance_is_needed(left_out):
    instances = [each for k, each in enumerate(TC_BY_MTC["instances"]) if k != left_out]
    assert not proves(TC_BY_MTC | {"instances": instances}, claim_of(TC, PAIR, [NP, MTC]))


SAME = ("F: congruence", {"x": "x + x - x", "x2": "x", "y2": "y"})
INVERSE = ("k: inverse", {})
NEUTRAL = [("U: U4", {"x": "1"}), ("U: U1", {"x": "1", "y": "chosen__U_0(0)"})]
NEUTRAL += [("U: U3", {"x": "chosen__U_0(0)", "x2": "1", "y": "1"})]


@pytest.mark.parametrize(
    ("claim", "classes", "instances", "expected"),
    [
        ("T(x/2, 1) == x/2", "T=tnorm", [("T: T4", {"x": "x/2"})], True),
        ("T(2*x, 1) == 2*x", "T=tnorm", [("T: T4", {"x": "2*x"})], False),  # outside the square
        ("T(2*x, 1) == T(2*x, 1)", "T=tnorm", [], False),  # it has no value there
        ("T(p, 1) == T(p, 1)", "T=tnorm", [], False),
        ("T(x, 1) == x", "T=tconorm", ["T: T4"], False),
        ("F(x + x - x, y) == F(x, y)", "F=function", [SAME], True),
        ("F(x + x - x, y) == F(x, y)", "F=function", [], False),
        ("F(y, x) == F(x, y)", "F=function", [("F: congruence", {"x2": "y", "y2": "x"})], False),
        ("k(inverse(k, x)) == x", "k=automorphism", [INVERSE, "k: ends"], True),
        ("k(inverse(k, x)) == x", "k=increasing", [INVERSE], False),  # x may be no value of k
        ("k(inverse(k, x)) == x", "k=strict_generator", [INVERSE], True),
        ("k(inverse(k, -x)) == -x", "k=strict_generator", [("k: inverse", {"x": "-x"})], False),
        ("Implies(k(1) <= x <= k(0), k(inverse(k, x)) == x)", "k=decreasing", [INVERSE], True),
        ("Implies(k(1) <= x <= k(0), k(inverse(k, x)) == x)", "k=increasing", [INVERSE], False),
        ("Implies(x > 0, k(x) == k(x))", "k=strict_generator", [], True),
        ("k(x) == k(x)", "k=strict_generator", [], False),  # no value at 0
        ("k(0) == k(0)", "k=strict_generator", [], False),
        ("U(1, 1) >= 1", "U=uninorm", NEUTRAL, True),
        ("U(x, 1) == x", "U=uninorm", ["U: U4"], False),  # the neutral element is no particular number
        ("U(x, z) == x", "U=uninorm", ["U: U4"], False),
        ("U(x, 0) == x", "U=uninorm", [("U: U4", {"z": "0"})], False),
    ],
)
def test_what_a_class_says(claim, classes, instances, expected):
    assert proves(instantiate(*instances), claim_of(claim, classes)) is expected


def test_a_parameter_has_one_value():
    assume = ["T(x, y) <= p*x"]
    assert proves(instantiate("assumption 1"), claim_of("T(x, y) <= p*x", "T=tnorm", assume))
    assert not proves(instantiate(("assumption 1", {"p": "0"})), claim_of("T(x, y) <= 0", "T=tnorm", assume))


@pytest.mark.parametrize("name", ["w1", "w2"])
def test_a_call_gets_a_variable_that_is_new(name):
    assert not proves(instantiate(), claim_of(f"T(x, y) == {name}", "T=tnorm"))
    assert not proves(instantiate(), claim_of("T(x, y) == 0", "T=tnorm", where=[f"{name} == 0"]))


def test_things_that_exist_are_chosen_apart():
    assume = ["Exists(z, F(z, 0) == 0)", "Exists(z, F(z, 0) == 1)"]
    for first, second in (("chosen__10(0)", "chosen__20(0)"), ("z", "z")):
        same = ("F: congruence", {"x": first, "x2": second, "y": "0", "y2": "0"})
        assert not proves(instantiate("assumption 1", "assumption 2", same), claim_of("False", "F=function", assume))


@pytest.mark.parametrize(
    ("continuity", "gap", "expected"),
    [("Continuous", "1/2", True), ("LeftContinuous", "1/2", False), ("Continuous", "2", False)],
)
def test_continuity_gives_the_values_in_between(continuity, gap, expected):
    assume = [f"{continuity}(N)", f"N(x) != {gap}"]
    step = instantiate(
        ("assumption 1 in x", {"z": gap}),
        ("assumption 2", {"x": f"chosen__11({gap})"}),
        ("N: N2", {"x": "0"}),
        ("N: N2", {"x": "1"}),
    )
    assert proves(step, claim_of("False", "N=negation", assume)) is expected


@pytest.mark.parametrize("law", ["Continuous(T)", "Exists(z, T(x, z) == 2)"])
def test_instances_show_neither_continuity_nor_existence(law):
    claim = claim_of(law, "T=tnorm")
    assert not proves(instantiate(), claim)
    assert not proves({"rule": "exhibit", "value": "1"}, claim)


@pytest.mark.parametrize(
    ("lemma", "at", "claim", "expected"),
    [
        ("T(1, x) == x", {"x": "y"}, "T(1, y) == y", True),
        ("T(x, x) == x", {}, "T(x, x) == x", False),
        ("x <= 1", {"x": "2"}, "False", False),  # it is known on [0, 1] only
        ("(q == q) & (T(1, x) == x)", {}, "T(1, x) == x", False),
        ("Exists(z, z == 2)", {}, "False", False),
    ],
)
def test_a_lemma_of_the_step_is_proved_first(lemma, at, claim, expected):
    assert proves(instantiate(("auxiliary 1", at), lemmas=[lemma]), claim_of(claim, "T=tnorm")) is expected


def test_a_lemma_of_the_step_is_no_premise_of_itself():
    claim, step = claim_of("False", "T=tnorm"), instantiate("auxiliary 1", lemmas=["False"])
    circular = [instantiate("auxiliary 1") | {"parts": [[{"rule": "evident"}]]}]
    with pytest.raises(Rejected):
        check(claim, read_proof([step | {"parts": [circular, [{"rule": "evident"}]]}]), {})


def test_a_theorem_is_cited_under_its_own_hypotheses_only():
    law, step = "T(x, x) == x", instantiate("lemma 1")
    proved = {"lemma 1": claim_of(law, "T=tnorm", [law])}
    assert proves(step, proved["lemma 1"], proved)
    assert not proves(step, claim_of(law, "T=tnorm"), proved)
    assert not proves(step, claim_of(law, "T=tnorm"), {"lemma 1": claim_of(law, "T=tconorm")})
    informed = replace(claim_of("False"), theory=claim_of("False").theory._replace(settled=(("given", FALSE),)))
    assert not proves(step, claim_of("False", "T=tnorm"), {"lemma 1": informed})


def test_use_cites_nothing_that_has_assumptions():
    proof = read_proof([{"rule": "use", "property": "lemma 1", "at": {"p": "0"}}, {"rule": "evident"}])
    with pytest.raises(Rejected, match="assumptions"):
        check(claim_of("False"), proof, {"lemma 1": claim_of("p > 0", assume=["p > 0"])})


def test_a_finding_is_sealed_to_its_theory():
    claim = claim_of(TC, PAIR, [NP, MTC])
    finding = confirm_proof(claim, write_proof(completed(claim, TC_BY_MTC)), {})
    assert establishes(finding, claim, "proved")
    assert not establishes(finding, claim_of(TC, PAIR, [MTC]), "proved")
    assert not establishes(finding, claim_of(TC, "T=copula I=implication", [NP, MTC]), "proved")


@pytest.mark.parametrize("term", ["T(x, y)", "inverse(x**3, y)"])
def test_no_ordinary_rule_sees_a_call_or_an_inverse(term):
    with pytest.raises(Rejected):
        check(claim_of(f"{term} == {term}", "T=tnorm"), read_proof([{"rule": "evident"}]), {})


@pytest.mark.parametrize("term", ["T(x, y)", "inverse(k, y)", "inverse(x**3, y)"])
def test_no_ordinary_rule_brings_one_in(term):
    have = {"rule": "have", "claim": f"(x <= 1) | ({term} > 0)", "proof": [{"rule": "evident"}]}
    with pytest.raises(Rejected):
        check(claim_of("x <= 1"), read_proof([have, {"rule": "evident"}]), {})


@pytest.mark.parametrize(
    ("formula", "kind", "where", "expected"),
    [
        ("x**3", "increasing", [], True),
        ("x**3", "automorphism", [], True),
        ("1 - x", "decreasing", [], True),
        ("1/x - 1", "strict_generator", [], True),
        ("p*x", "increasing", ["p >= 1"], True),
        ("p*x", "increasing", ["p >= 0"], False),
        ("x**3", "decreasing", [], False),
        ("1 - x", "negation", [], False),  # true, but that class has no inverses
        ("1 - x", "strict_generator", [], False),
        ("Min(2*x, 1)", "increasing", [], False),
        (f"x + {STEP}", "increasing", [], False),
        ("Piecewise((1 - x, x > 0))", "strict_generator", [], False),  # bounded
        ("Piecewise((1/x - 1, x > 0), (0, True))", "strict_generator", [], False),  # a value at 0
    ],
)
def test_an_inverted_formula_is_proved_to_be_in_its_class(formula, kind, where, expected):
    claim = claim_of("(x <= 1) | (inverse(f, x) >= 0)", let={"f": formula}, where=where)
    assert proves(instantiate(classes=[kind]), claim) is expected
    assert not proves(instantiate(), claim)


def test_a_formula_that_only_an_assumption_inverts_is_proved_too():
    claim = claim_of("False", assume=["inverse(f, 1/8) >= 0"], let={"f": "x*(1 - x)"})
    assert not any(proves(instantiate("assumption 1", classes=kinds), claim) for kinds in ([], ["increasing"]))


def test_the_x_of_a_generator_is_its_own():
    let = {"G": "inverse(2*x, x)"}
    step = instantiate(("generator 1: inverse", {"x": "y"}), classes=["increasing"])
    assert proves(step, claim_of("G(y) == y/2", let=let))
    assert not proves(step, claim_of("G(y) == y", let=let))


LIMITED = {"G": "T(x, y)", "H": "T(2*x, y)"}
HALVES = {"x": "1/2", "y": "1/2"}


@pytest.mark.parametrize(
    ("assume", "at", "operators", "expected"),
    [
        ([], HALVES, {"T": "x*y"}, True),
        ([], HALVES, {"T": "Min(x, y)"}, False),
        ([], HALVES, {"T": "x*y/2"}, False),  # no t-norm
        ([], HALVES, {"T": "x*y*x/x"}, False),  # a hole
        ([], HALVES, {"T": "x*y + 0*z"}, False),
        ([], HALVES, {"T": "x*y + 0*p"}, False),
        ([], HALVES, {}, False),
        ([], HALVES, {"T": "x*y", "S": "x"}, False),
        ([], {"x": "1/2"}, {"T": "x*y"}, False),
        ([], {"x": "2", "y": "2"}, {"T": "x*y"}, False),
        ([], {"x": "1/2", "y": "1/2 + 0*x"}, {"T": "x*y"}, False),
        ([], {"x": "1/2", "y": "1/2 + 0*(1/0)"}, {"T": "x*y"}, False),
        (["T(x, x) <= x**2"], HALVES, {"T": "x*y"}, True),
        (["T(x, x) == x"], HALVES, {"T": "x*y"}, False),
        (["Continuous(T)"], HALVES, {"T": "x*y"}, True),
        (["Continuous(T)"], HALVES, {"T": "Piecewise((Min(x, y), Max(x, y) >= 1), (0, True))"}, False),
        (["Exists(z, G(x, z) == x)"], HALVES, {"T": "x*y"}, True),
        (["Exists(z, T(x, z) == 1)"], HALVES, {"T": "x*y"}, False),
        # The formula has values outside the square, but the t-norm has none.
        (["T(2*x, y) <= 2"], HALVES, {"T": "x*y"}, False),
        (["G(2*x, y) <= 2"], HALVES, {"T": "x*y"}, False),
        (["Continuous(H)"], HALVES, {"T": "x*y"}, False),
        (["Exists(z, T(2*x, z) == 2*x)"], HALVES, {"T": "x*y"}, False),
        (["Exists(z, H(x, z) == 2*x)"], HALVES, {"T": "x*y"}, False),
        (["Exists(z, G(2*x, z) == 2*x)"], HALVES, {"T": "x*y"}, False),
    ],
)
def test_an_example_is_a_member_and_meets_the_assumptions(assume, at, operators, expected):
    claim = claim_of("T(x, y) == Min(x, y)", "T=tnorm", assume, LIMITED)
    assert refutes(example(at, **operators), claim) is expected


@pytest.mark.parametrize(
    ("claim", "classes", "formula", "x", "expected"),
    [
        ("k(2*x) >= 0", "k=automorphism", "x", "1", True),  # the call has no value
        ("k(2*x) >= 0", "k=automorphism", "x", "1/2", False),
        ("inverse(k, x) >= x", "k=increasing", "2*x", "1", True),
        ("inverse(k, x) <= x", "k=increasing", "2*x", "1", False),
        ("inverse(k, x) >= x", "k=automorphism", "2*x", "1", False),
        ("k(x) >= 0", "k=strict_generator", "1/x - 1", "0", True),
        ("k(x) >= 1", "k=strict_generator", "1 - x", "1", False),
        ("k(x) <= 1", "k=increasing", f"x + {STEP}", "1", False),
    ],
)
def test_an_example_keeps_its_class_and_its_domain(claim, classes, formula, x, expected):
    assert refutes(example({"x": x}, k=formula), claim_of(claim, classes)) is expected


def test_an_example_is_for_the_parameters_of_its_witness():
    claim = claim_of("T(1, 1) <= p - 1", "T=tnorm", ["T(x, y) <= p*x"], where=["p < 3"])
    proof = write_proof(completed(claim.at({"p": read_number("1")}), example({}, T="x*y")))
    assert confirm_witness(claim, {"p": read_number("1")}, proof).verdict == "refuted"
    for value in ("1/2", "2", "4"):
        with pytest.raises(Rejected):
            confirm_witness(claim, {"p": read_number(value)}, proof)
    assert not refutes(example({}, T="x*y"), claim)


def test_nothing_is_refuted_without_an_example():
    claim = claim_of("x < 1", "T=tnorm", ["T(1, 1) == 0"])
    assert not refutes({"rule": "counter", "at": {"x": "1"}}, claim)
    with pytest.raises(Rejected):
        confirm_witness(claim, {"x": read_number("1")})


def document_of(problem):
    """Of a claim that needs no premise."""
    finding = {"verdict": "proved", "proof": [instantiate() | {"parts": [[{"rule": "evident"}]]}]}
    fields = {"format": 3, "verdict": "proved", "in_range": {}, "properties": {"claim": finding}}
    return problem_document(problem) | fields


@pytest.mark.parametrize(
    "change",
    [
        {"format": 1},
        {"format": 2},
        {"any": {"N": "negation", "chosen__10": "function"}},
        {"any": {"N": "negation", "inverse": "function"}},
        {"any": {"N": "negation", "x": "function"}},
        {"any": {"N": "negation", "T": "t-norm"}},
        {"let": {"N": "x"}},
        {"let": {"G": "inverse(g, x)"}},
        {"let": {"G": "N(x, y)"}},
        {"claim": "N(x, y) == N(x, 0)"},
        {"set": {"N": "1"}},
        {"where": ["N > 0"], "in_range": {"N": "1"}},
        {"set": {"p": "inverse(x - x**2, 0)"}},
        {"where": ["(p > 0) | (inverse(x - x**2, p) > 0)"], "in_range": {"p": "1"}},
        {"example": {"N": "1 - x"}},
        {"assumptions_used": []},
        {"specimen": {"verdict": "refuted", "witness": {}}},
    ],
    ids=str,
)
def test_a_certificate_is_well_posed(change):
    document = document_of(problem_of("N(x) == N(x)", "N=negation"))
    assert replay(document).verdict == "proved"
    with pytest.raises(Rejected):
        replay(document | change)
