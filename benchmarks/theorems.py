"""Count the theorems about arbitrary operators that opcheck, Z3 and cvc5 each settle in the same time.

    python benchmarks/theorems.py [FILE.jsonl] [--solver NAME]... [--timeout SECONDS] [--only REGEX]

A line of the file has `id`, `claim`, `any`, `let`, `assume`, `where` and `expect`, which is true for a theorem and
anything else for a false statement. The default is the claims in examples/ that have an arbitrary operator.

A solver gets the premises that opcheck's proofs may cite, quantified, and the negated claim: unsat proves the claim
and sat refutes it. It is told for free that an inverted formula is monotone, and needs to give no formulas for a
counterexample. cvc5 is optional (pip install cvc5).
"""

import argparse
import importlib.util
import json
import multiprocessing
import re
import statistics
import time
from collections import defaultdict
from pathlib import Path

from opcheck.api.certificate import certify_problem
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.claims_file import read_claims
from opcheck.catalogue.options import Options
from opcheck.search.theorems.generators import likely_class
from opcheck.verifier.term import POINT_VARIABLES, TRUE
from opcheck.verifier.theorems import generator_premises, premises_of

EXAMPLES = Path(__file__).parents[1] / "examples" / "fuzzy-implicative-rules.toml"
SYMBOLS = {"add": "+", "mul": "*", "neg": "-", "div": "/", "lt": "<", "le": "<=", "eq": "=", "ne": "distinct"}
SYMBOLS |= {"implies": "=>", "equivalent": "=", "abs": "abs_", "log": "log_", "exp": "exp_"}
PRELUDE = """(set-logic ALL)
(define-fun abs_ ((a Real)) Real (ite (< a 0.0) (- a) a))
(define-fun min_ ((a Real) (b Real)) Real (ite (<= a b) a b))
(define-fun max_ ((a Real) (b Real)) Real (ite (<= a b) b a))
"""
# cvc5 knows the exponential, and Z3 is told its main facts.
EXPONENTIAL = {
    "cvc5": "(define-fun exp_ ((a Real)) Real (exp a))\n",
    "z3": """(declare-fun exp_ (Real) Real)
(assert (= (exp_ 0.0) 1.0))
(assert (forall ((a Real)) (and (> (exp_ a) 0.0) (>= (exp_ a) (+ 1.0 a)))))
(assert (forall ((a Real) (b Real)) (=> (< a b) (< (exp_ a) (exp_ b)))))
""",
}
LOGARITHM = "(declare-fun log_ (Real) Real)\n(assert (forall ((a Real)) (=> (> a 0.0) (= (exp_ (log_ a)) a))))\n"
# cvc5's default gives up at once on most quantified problems, so two stronger modes get half of the time each.
MODES = {"z3": [{}], "cvc5": [{"full-saturate-quant": "true"}, {"mbqi": "true"}]}


def cases(path):
    """Each with its name, its problem, and its truth if that is known."""
    if path is None:
        for claim in read_claims(EXAMPLES):
            if claim.problem.arbitrary:
                yield claim.name, claim.problem, None
        return
    for case in map(json.loads, filter(str.strip, path.read_text("utf-8").splitlines())):
        options = Options(case.get("where", ()), arbitrary=case.get("any"), assumptions=case.get("assume", ()))
        truth = None if case.get("expect") is None else case["expect"] is True
        yield case["id"], resolve_claim(case["claim"], case.get("let"), options), truth


def smt(term, functions):
    """The term in SMT-LIB. `functions` collects a name for each function that has to be declared."""
    if term.op in ("call", "inverse"):
        name = functions.setdefault((term.op, term.args[0], len(term.args) - 1), f"f{len(functions)}")
        return f"({name} {' '.join(smt(a, functions) for a in term.args[1:])})"
    args = [smt(a, functions) for a in term.args]
    match term.op:
        case "num":
            size = f"(/ {abs(term.value.numerator)}.0 {term.value.denominator}.0)"
            return f"(- {size})" if term.value < 0 else size
        case "var":
            return f"|v {term.name}|"
        case "true" | "false":
            return term.op
        case "min" | "max":
            return "".join(f"({term.op}_ {a} " for a in args[:-1]) + args[-1] + ")" * (len(args) - 1)
        case "piecewise":
            pieces = list(zip(args[::2], args[1::2], strict=True))
            rest = pieces.pop()[0] if term.args[-1] is TRUE else "0.0"
            return "".join(f"(ite {guard} {value} " for value, guard in pieces) + rest + ")" * len(pieces)
        case "pow" if term.args[1].is_integer:
            power = f"(* 1.0 1.0 {' '.join([args[0]] * abs(int(term.args[1].value)))})"
            return power if term.args[1].value >= 0 else f"(/ 1.0 {power})"
        case "pow":
            return f"(ite (= {args[0]} 0.0) (ite (= {args[1]} 0.0) 1.0 0.0) (exp_ (* {args[1]} (log_ {args[0]}))))"
    return f"({SYMBOLS.get(term.op, term.op)} {' '.join(args)})"


def script(claim, solver):
    premises, functions, assertions = premises_of(claim), {}, []
    for number, function in enumerate(claim.theory.generators, 1):
        premises |= generator_premises(number, function, likely_class(function, claim))
    for name, premise in premises.items():
        if "congruence" not in name:  # a solver has that built in
            bound = " ".join(f"(|v {v}| Real)" for v in POINT_VARIABLES if v in premise.variables)
            assertions.append(f"(forall ({bound}) {smt(premise, functions)})" if bound else smt(premise, functions))
    assertions += [*(smt(part, functions) for part in claim.domain), f"(not {smt(claim.statement, functions)})"]
    lines = [f"(declare-const |v {name}| Real)" for name in (*POINT_VARIABLES, *claim.parameters)]
    lines += [f"(declare-fun {name} ({'Real ' * arity}) Real)" for (*_, arity), name in functions.items()]
    body = "\n".join([*lines, *(f"(assert {each})" for each in assertions)])
    elementary = EXPONENTIAL[solver] * bool(re.search("exp_|log_", body)) + LOGARITHM * ("log_" in body)
    return PRELUDE + elementary + body


def solve(solver, text, mode, pipe):
    """In a process of its own, since neither solver always keeps to its time limit."""
    if solver == "z3":
        import z3

        engine = z3.Solver()
        engine.from_string(text)
        check = engine.check
    else:
        import cvc5

        engine = cvc5.Solver(cvc5.TermManager())
        for option, value in mode.items():
            engine.setOption(option, value)
        parser = cvc5.InputParser(engine)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "theorem")
        while not (command := parser.nextCommand()).isNull():
            command.invoke(engine, parser.getSymbolManager())
        check = engine.checkSat
    pipe.send("ready")
    pipe.send(str(check()))


def ask(solver, problem, timeout):
    """The verdict and its seconds. Starting a solver and reading the problem are not counted."""
    if solver == "opcheck":
        start = time.monotonic()
        return certify_problem(problem, Options(timeout=timeout)).verdict, time.monotonic() - start
    text, spent, context = script(problem.claim("claim"), solver), 0.0, multiprocessing.get_context("spawn")
    for done, mode in enumerate(MODES[solver]):
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=solve, args=(solver, text, mode, theirs), daemon=True)
        process.start()
        theirs.close()
        ours.recv()  # a script that the solver can't read ends the benchmark here
        start = time.monotonic()
        try:
            answer = ours.recv() if ours.poll(max(0, timeout - spent) / (len(MODES[solver]) - done)) else "unknown"
        except EOFError:  # the solver has crashed
            answer = "unknown"
        spent += time.monotonic() - start
        process.kill()
        process.join()
        if answer in ("sat", "unsat"):
            return {"sat": "refuted", "unsat": "proved"}[answer], spent
    return "unknown", spent


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument(
        "--solver", action="append", choices=["opcheck", *MODES], help="default: all that are installed"
    )
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each theorem")
    parser.add_argument("--only", default="", help="a regular expression for the names")
    options, results = parser.parse_args(), defaultdict(list)
    installed = [name for name in ("opcheck", *MODES) if importlib.util.find_spec(name)]
    if missing := set(options.solver or ()) - set(installed):
        parser.error(f"{min(missing)} is not installed")
    solvers = list(dict.fromkeys(options.solver or installed))
    print(*(f"{solver:<16}" for solver in solvers))
    for name, problem, truth in cases(options.file):
        if re.search(options.only, name):
            for solver in solvers:
                verdict, seconds = ask(solver, problem, options.timeout)
                verdict = "WRONG" if (verdict, truth) in (("proved", False), ("refuted", True)) else verdict
                results[solver].append((verdict, seconds))
                print(f"{verdict:<8}{seconds:5.1f} s ", end=" ")
            print(name, flush=True)
    for solver, answers in results.items():
        proved, refuted, wrong = (sum(v == verdict for v, _ in answers) for verdict in ("proved", "refuted", "WRONG"))
        print(
            f"{solver}: {proved + refuted} of {len(answers)} settled ({proved} proved, {refuted} refuted), "
            f"{wrong} wrong, median {statistics.median(seconds for _, seconds in answers):.1f} s"
        )


if __name__ == "__main__":
    main()
