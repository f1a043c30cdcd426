"""All threads share a few workers, and wait their turn."""

import os
import pickle
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import opcheck
from opcheck.engine import workers
from opcheck.engine.clock import Clock, Job
from opcheck.engine.processes import CAN_FORK, start
from opcheck.engine.rounds import ROUNDS, Result, Round
from opcheck.engine.schedule import Inquiry
from opcheck.notation.read.parser import parse_condition
from opcheck.verifier.errors import Unfinished
from opcheck.verifier.findings import Finding
from opcheck.verifier.problems import Problem

CLAIM = parse_condition("x <= 1")


def worker_number(clock=None):
    return workers.call("getpid", clock=clock or Clock(600), module="os")


def test_many_threads_get_no_more_workers_than_there_are_cores():
    with ThreadPoolExecutor(32) as threads:
        served_by = set(threads.map(lambda _: worker_number(), range(200)))
    assert 1 <= len(served_by) <= workers.cores() and os.getpid() not in served_by


def test_many_threads_get_their_verdicts():
    with ThreadPoolExecutor(32) as threads:
        verdicts = threads.map(lambda k: opcheck.prove(f"x*y <= {k}/16").verdict, range(32))
    assert list(verdicts) == ["refuted"] * 16 + ["proved"] * 16


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="holds the workers at named pipes")
def test_a_wait_for_other_jobs_is_not_charged():
    gates = [Path(f"gate{k}").absolute() for k in range(workers.cores())]
    for gate in gates:
        os.mkfifo(gate)
    with ThreadPoolExecutor(len(gates) + 1) as threads:
        for gate in gates:
            threads.submit(workers.call, "read_text", gate, clock=Clock(600), module="opcheck.files")
        held = [gate.open("w") for gate in gates]  # each opens once a worker is reading
        clock = Clock(600)
        waiting, start_of_wait = threads.submit(worker_number, clock), time.monotonic()
        while time.monotonic() - clock.job.now() < 0.2 and time.monotonic() < start_of_wait + 120:
            time.sleep(0.05)
        excused, was_waiting = time.monotonic() - clock.job.now(), not waiting.done()
        for gate in held:
            gate.close()
    assert was_waiting and excused >= 0.2 and waiting.result() != os.getpid()


def test_a_wait_is_excused_once_however_many_threads_wait():
    job, since = Job(), time.monotonic() - 1000
    job.excuse(since)
    job.excuse(since)
    assert 1000 <= time.monotonic() - job.now() < 2000


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_a_worker_that_dies_costs_at_most_its_own_task():
    with pytest.raises(Unfinished, match="worker process ended"):
        workers.call("raise_signal", signal.SIGKILL, clock=Clock(600), module="signal")
    assert worker_number() != os.getpid()


@pytest.mark.skipif(not CAN_FORK, reason="twins are made by forking")
@pytest.mark.parametrize("first", [0, 1])
def test_a_twin_serves_on_when_the_other_is_killed(first):
    pair, request = start("math", as_twins=True), pickle.dumps(("builtins", "abs", (-7,)))
    assert all(worker.comes_up() for worker in pair) and pair[0].pid not in (0, pair[1].pid)
    for worker in (pair[first], pair[1 - first]):
        assert pickle.loads(worker.ask(request, 600, 600)[1:]) == ("done", 7)
        worker.kill()
        worker.close()


def played(monkeypatch, answer, rounds):
    """The rounds that the schedule asks for, when workers answer like this."""
    asked = []

    def call_each(task, calls, *_):
        asked.extend(Round(task, *call[1:3]) for call in calls)
        return [answer(how) for how in asked[-len(calls) :]]

    monkeypatch.setattr(workers, "call_each", call_each)
    inquiry = Inquiry(Problem({}), Clock(600))
    inquiry.persist([CLAIM], rounds)
    return asked, inquiry.finding(CLAIM)


def test_a_search_that_is_cut_short_gets_ever_more_work(monkeypatch):
    def answer(how):
        return Result(Finding("proved")) if how.work > 10**6 else Result(None, is_cut_short=how[:2] == ("prove", 1))

    asked, finding = played(monkeypatch, answer, ROUNDS["analytic"])
    assert finding.verdict == "proved" and asked[-1][:2] == ("prove", 1)
    assert [how[:2] for how in asked].count(("prove", 0)) == 1  # it was out of ideas


def test_a_proof_attempt_that_meets_the_time_limit_makes_way_for_the_grid_and_goes_on(monkeypatch):
    stopped = [Unfinished(workers.OUT_OF_TIME)]

    def answer(how):
        if how.task == "prove":
            return stopped.pop() if stopped else Result(Finding("proved") if how.effort == 0 else None)
        return Result(Finding("sampled") if how.task == "sample" else None)

    asked, finding = played(monkeypatch, answer, [Round("prove", 0, 10), Round("sample", 0, 10)])
    assert [how.task for how in asked] == ["prove", "sample", "prove"] and finding.verdict == "proved"
