"""How much a search for one leaf's reason may do."""

import time
from dataclasses import dataclass


class Spent(Exception):
    pass


@dataclass
class Budget:
    """Work is counted in products formed, so that the outcome depends on the clock only when time runs out."""

    work: float
    deadline: float

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0 or time.monotonic() > self.deadline:
            raise Spent

    @property
    def seconds(self) -> float:
        return max(0.01, self.deadline - time.monotonic())
