"""What the charting of a range hands to the engine. None of it is confirmed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from opcheck.symbolic.rationals import Place
from opcheck.verifier.steps import Reduction
from opcheck.verifier.term import Term

Lead = tuple[str, Place]  # a property, and a witness against it


@dataclass(frozen=True)
class Fault:
    name: str  # of the property
    condition: Term
    steps: tuple[Reduction, ...] = field(hash=False)  # any of which may show that it fails there


class Chart(NamedTuple):
    faults: tuple[Fault, ...] = ()
    stubborn: tuple[Lead, ...] = ()  # witnesses that were not generalised
    refused: tuple[Fault, ...] = ()  # no proof of these was found, so others are tried first
    needed: tuple[Fault, ...] = ()  # enough of the faults to cover what they all do
    sound: tuple[Term, ...] = ()  # conjunctions in which no fault was seen
    is_finished: bool = False
