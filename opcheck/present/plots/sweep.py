"""A parameter as an axis: which values to show, and the shading that says where the pair is adequate."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from opcheck.engine.division import Division
from opcheck.errors import InputError
from opcheck.notation.write.boxes import contains, notation, row, symbol, width
from opcheck.present.plots.figures import GREY, INK
from opcheck.present.plots.heading import mathtext
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.term import COMPARISONS, Term, num, subterms
from opcheck.verifier.witness import truth_at

_SHADES = {
    "adequate": {"facecolor": "w", "edgecolor": GREY},
    "inadequate": {"facecolor": "#fbe9d8", "edgecolor": "#e8b58a", "hatch": "////"},
    "undecided": {"facecolor": "#eeeeee", "edgecolor": "#b5b5b5", "hatch": "...."},
}
_SHADES = {"holds": _SHADES["adequate"], "fails": _SHADES["inadequate"], **_SHADES}


def decimal(value: float) -> Term:
    return num(Fraction(f"{value:.12g}"))


class Sweep:
    """`chosen` are the values to show; without any, the axis covers every end of the region's parts."""

    def __init__(self, region: Division, chosen: Sequence[Term] = ()) -> None:
        self._region, self.name = region, region.parameter
        comparisons = (t for t in subterms(*region.sets.values()) if t.op in COMPARISONS)
        sides = {side for comparison in comparisons for side in comparison.args if not side.variables}
        self._ends = sorted((side for side in sides if abs(approximate(side)) < 1e100), key=approximate)
        for value in chosen:
            if self.status(value) is None:
                allowed = " and ".join(map(str, region.problem.where))
                raise InputError(f"{self.name} = {value} is outside the range, {allowed}")
        self.chosen = sorted(set(chosen), key=approximate)
        self.low, self.high = self._span()
        if not any(map(self.status, self.values(30))):
            raise InputError(f"found no values of {self.name} that an axis can show; give some with at (--at)")

    def _span(self) -> tuple[float, float]:
        if len(self.chosen) > 1:
            return approximate(self.chosen[0]), approximate(self.chosen[-1])
        known = sorted(map(approximate, [*self._ends, *self.chosen])) or [0]
        low, high = known[0], known[-1]
        reach = 2 * (high - low) or max(5, abs(high))
        beyond = (low - reach, high + reach)
        span = [far if self.status(decimal(far)) else near for near, far in zip((low, high), beyond, strict=True)]
        return (span[0], span[1]) if span[0] < span[1] else (low - 1, high + 1)

    def status(self, value: Term) -> str | None:
        """None outside the range."""
        point = {self.name: value}
        return next((status for status, where in self._region.sets.items() if truth_at(where, point)), None)

    def values(self, count: int) -> list[Term]:
        """Evenly spaced values, the ends of the parts, and values that close in on those ends from both sides."""
        step = (self.high - self.low) / count
        near = [approximate(end) + side * step / k for end in self._ends for side in (-1, 1) for k in (2, 5, 20)]
        even = np.linspace(self.low, self.high, count + 1)
        values = {*map(decimal, [*even, *near]), *self._ends, *self.chosen}
        return sorted((v for v in values if self.low <= approximate(v) <= self.high), key=approximate)

    def examples(self) -> list[Term]:
        """A few round values in range, spread out, with one from each part if they can be found."""
        if self.chosen:
            return self.chosen
        unit = 10 ** math.floor(math.log10(self.high - self.low))
        steps = [decimal(unit * k / n) for n in (1, 2, 4, 20) for k in range(*self._multiples(unit / n))]
        within = [v for v in [*self._ends, *steps] if self.low <= approximate(v) <= self.high and self.status(v)]
        within.sort(key=lambda v: (v not in self._ends, v.value.denominator, abs(approximate(v))))
        picked: list[Term] = []
        for part in self._region.parts[:4]:
            picked += itertools.islice((v for v in within if truth_at(part.condition, {self.name: v})), 1)
        for spacing in (0.19, 0.07):
            for value in within:
                apart = (abs(approximate(value) - approximate(other)) / (self.high - self.low) for other in picked)
                if len(picked) < 4 and min(apart, default=1) >= spacing:
                    picked.append(value)
        return sorted(picked, key=approximate)

    def _multiples(self, step: float) -> tuple[int, int]:
        return math.ceil(self.low / step), math.floor(self.high / step) + 1

    def shade(self, ax: Axes) -> list[Patch]:
        """Shade what isn't adequate, and return the legend's entries. A lone value is a line."""
        inner = [end for end in self._ends if self.low <= approximate(end) <= self.high]
        cuts = sorted({self.low, self.high, *map(approximate, inner)})
        spans = [(a, b, self.status(decimal((a + b) / 2))) for a, b in itertools.pairwise(cuts)]
        for a, b, status in spans:
            if status not in (None, "adequate", "holds"):
                ax.axvspan(a, b, linewidth=0, zorder=0, gid=status, **_SHADES[status])  # type: ignore[arg-type]
        for end in inner:
            if len({self.status(end), *(status for a, b, status in spans if approximate(end) in (a, b))} - {None}) > 1:
                ax.axvline(approximate(end), color=INK, lw=0.6, zorder=1)
        margin = 0.01 * (self.high - self.low)
        ax.set(xlim=(self.low - margin, self.high + margin), xlabel=mathtext(symbol(self.name)))
        ax.spines[["top", "right"]].set_visible(False)
        present = {status for _, _, status in spans} | set(map(self.status, inner))
        return [Patch(label=self._label(s), linewidth=0.5, **shade) for s, shade in _SHADES.items() if s in present]  # type: ignore[arg-type]

    def _label(self, status: str) -> str:
        condition = row(notation(self._region.sets[status]))
        return status if width(condition) > 26 or contains(condition, "cases") else f"{status}: {mathtext(condition)}"
