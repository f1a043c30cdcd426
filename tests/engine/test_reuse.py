"""What one call leaves for the next: settled claims, and workers that were started as twins."""

import os
import signal

import pytest

import opcheck
from opcheck.engine import workers
from opcheck.engine.clock import Clock
from opcheck.engine.processes import CAN_FORK, Twin, start_twins

NEGATION = "(1 - x)/(1 + 5*x)"


def test_a_settled_claim_is_not_searched_again(monkeypatch):
    opcheck.check("negation", NEGATION)
    tasks, call = [], workers.call
    monkeypatch.setattr(
        workers, "call", lambda task, *given, **options: tasks.append(task) or call(task, *given, **options)
    )
    assert opcheck.prove("N(x) <= 1", let={"N": NEGATION}).verdict == "proved" and "prove" in tasks
    tasks.clear()
    assert opcheck.prove("N(x) <= 1", let={"N": NEGATION}).verdict == "proved" and "prove" not in tasks


def test_the_grid_does_not_borrow_an_earlier_proof():
    verdicts = [opcheck.prove("x**3*y <= x", method=method).verdict for method in ("auto", "grid")]
    assert verdicts == ["proved", "sampled"]


def test_a_wider_range_is_another_claim():
    verdicts = [opcheck.prove("x**p <= x", where=where).verdict for where in ("p >= 1", "p >= 1/2")]
    assert verdicts == ["proved", "refuted"]


def test_altering_a_result_does_not_alter_the_next():
    for _ in range(3):
        proof = opcheck.prove("x**2*y <= y").properties["claim"].proof
        assert proof
        proof.clear()


@pytest.mark.skipif(not CAN_FORK, reason="twins are made by forking")
@pytest.mark.parametrize("first", [0, 1])
def test_a_twin_serves_on_when_the_other_is_killed(first):
    pair = [workers._Worker(process) for process in start_twins("math")]
    clock = Clock(600)
    try:
        assert [worker.run("builtins", "min", (-7,), 600, clock) for worker in pair] == [("done", -7)] * 2
        assert isinstance(pair[0].process, Twin) and pair[0].process.pid not in (0, pair[1].process.pid)
        os.kill(pair[first].process.pid, signal.SIGKILL)
        assert pair[first].replies.get() is None
        assert pair[1 - first].run("builtins", "min", (-8,), 600, clock) == ("done", -8)
    finally:
        for worker in pair:
            worker.end()
    assert pair[1 - first].replies.get() is None
