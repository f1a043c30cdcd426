"""The rounds that every open claim goes through: the cheap ones first."""

from typing import NamedTuple

from opcheck.errors import InputError
from opcheck.verifier.findings import Finding


class Round(NamedTuple):
    task: str
    effort: int  # how wide the search is
    work: int  # for one question, in the units of `search.work`


class Result(NamedTuple):
    """What a round's task answers."""

    finding: Finding | None
    is_cut_short: bool = False  # with more work, it would try more
    remainder: str = ""  # a smaller claim that would take the proof further
    memory: bytes = b""  # for the next attempt at a proof


GLANCE, SAMPLE = Round("glance", 0, 3000), Round("sample", 0, 5000)
QUICK = (GLANCE, Round("prove", 0, 9000))
THOROUGH = (Round("hunt", 1, 3000), Round("prove", 1, 12_000))
_LONG = (Round("hunt", 2, 4000), Round("prove", 0, 25_000), Round("prove", 1, 25_000), Round("prove", 2, 25_000))
ROUNDS = {
    "auto": (*QUICK, *THOROUGH, SAMPLE, *_LONG),
    "analytic": (*QUICK, *THOROUGH, *_LONG),
    "grid": (Round("hunt", 0, 3000), THOROUGH[0], SAMPLE),
}


def rounds_of(method: str) -> tuple[Round, ...]:
    if method not in ROUNDS:
        raise InputError(f"the method must be auto, analytic or grid, not {method!r}")
    return ROUNDS[method]
