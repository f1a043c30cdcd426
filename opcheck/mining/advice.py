"""What to tell someone whose thresholds let no rule through."""

import math
from collections.abc import Callable
from dataclasses import replace

from opcheck.mining.options import SearchOptions
from opcheck.mining.rules import Rules
from opcheck.tables.arguments import option

_RETREATS = (1, 1 / 2, 1 / 10)


def why_no_rule(goal: SearchOptions, find: Callable[[SearchOptions], Rules]) -> str:
    """Look among the rules of one item, which is quick, for thresholds that would let one through."""
    opening = f"no rule reaches support {goal.min_support:g} and confidence {goal.min_confidence:g}"
    if goal.min_coverage > goal.min_support:
        opening += f" with coverage {goal.min_coverage:g}"
    if filters := [option(name) for name in ("min_lift", "min_conviction") if getattr(goal, name)]:
        goal = replace(goal, min_lift=None, min_conviction=None)
        if len(find(replace(goal, prune=None, top=1))):
            return f"no rule that reaches the other thresholds reaches {' and '.join(filters)} too"
        opening = f"even without {' and '.join(filters)}, {opening}"
    for share in _RETREATS:
        lowered = {"min_support": goal.min_support * share, "min_coverage": goal.min_coverage * share}
        rules = find(replace(goal, **lowered, min_confidence=0, max_length=1, max_rules=2**62, prune=None, top=None))
        if not len(rules):
            continue
        confident = rules[rules.measure("confidence") >= goal.min_confidence]
        best = confident.sorted_by("support") if len(confident) else rules.sorted_by("confidence")
        changes = [
            f"{option(f'min_{name}')} to {_round_down(reached):g}"
            for name in ("coverage", "support", "confidence")
            if (reached := float(best.measure(name)[0])) < getattr(goal, f"min_{name}")
            and (name != "coverage" or goal.min_coverage != goal.min_support)
        ]
        return f"{opening}. Lowering {' and '.join(changes)} gives at least one"
    return f"{opening}, and none comes close. Lower {option('min_support')} a lot, or use fewer labels"


def _round_down(value: float) -> float:
    """To two significant digits."""
    scale = 10 ** (1 - math.floor(math.log10(value))) if value > 0 else 1
    return math.floor(value * scale + 1e-13) / scale
