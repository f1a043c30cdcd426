"""Mulholland's inequality, which is Minkowski's for any convex h whose elasticity s*h'(s)/h(s) doesn't fall."""

from opcheck.search.prove.arguments.lemmas import LINEAR, PlannedLemma, deduce, deduced, planned, searched
from opcheck.search.prove.arguments.slopes import Axis, Trend, monotone, tangents, towards
from opcheck.search.prove.branch import Search
from opcheck.verifier.steps import Cases, Proof, Substitute
from opcheck.verifier.term import ZERO, Term, all_of, any_of, eq, le, lt, make, ne


def _times(*factors: Term) -> Term:
    return make("mul", *factors)


def _plus(*summands: Term) -> Term:
    return make("add", *summands)


class Mulholland:
    """`letters` are six more variables. The slope and the elasticity are those of h, in simplest terms."""

    def __init__(
        self, search: Search, axis: Axis, letters: tuple[Term, ...], h: Term, slope: Term, elasticity: Term
    ) -> None:
        self.search, self.axis, self.letters, self._h = search, axis, letters, h
        self.slope, self.elasticity = slope, elasticity
        s, a = axis.s, axis.points[0]
        self.positive = searched(search, axis.on(s), all_of(le(0, h), any_of(eq(s, 0), lt(0, h))))
        self.vanishing = searched(search, [eq(s, 0)], eq(h, 0))
        replacing = Substitute(s.name, a)
        self.same = PlannedLemma((eq(s, a),), eq(h, self.h(a)), lambda: [replacing, LINEAR])

    def h(self, point: Term) -> Term:
        return self.axis.value(self._h, point)

    def _below_top(self, point: Term) -> list[Term]:
        return self.axis.on(point)[1:]

    def inequality(self) -> PlannedLemma:
        """If h(a) + h(c) <= h(m) and h(b) + h(d) <= h(n), then h(a + b) + h(c + d) <= h(m + n)."""
        (a, b, c, d), (m, n, k, j, *_), h, s = self.axis.points, self.letters, self.h, self.axis.s
        sums = [(_plus(a, b), a, b), (_plus(c, d), c, d), (_plus(m, n), m, n)]
        given = [bound for low, high in ((a, m), (c, m), (b, n), (d, n)) for bound in (le(0, low), le(low, high))]
        given += [*self._below_top(sums[2][0]), le(_plus(h(a), h(c)), h(m)), le(_plus(h(b), h(d)), h(n))]
        claim = le(_plus(h(sums[0][0]), h(sums[1][0])), h(sums[2][0]))
        values = [h(point) for row in sums for point in row]

        # Stretch both pairs to the size m + n: the sum is a mean of the two.
        stretched = [_times(by, point) for by, points in ((k, (a, c, m)), (j, (b, d, n))) for point in points]
        ranges = [bound for point in stretched for bound in self.axis.on(point)]
        weights = [lt(1, k), lt(1, j), eq(k + j, _times(k, j)), lt(0, m), lt(0, n)]
        sizes = [eq(stretched[2], sums[2][0]), eq(stretched[5], sums[2][0])]
        splitting, jensen = self._splitting(), self._jensen()
        cited = [splitting.at(), splitting.at({a: b, c: d, m: n, k: j}), jensen.at(), jensen.at({a: c, b: d})]
        cited += [self.same.at({s: point, a: sums[2][0]}) for point in stretched[2::3]]
        opaque = [*values, *map(h, stretched)]
        weighted = deduced(self.search, [*given, *ranges, *weights, *sizes], claim, cited, opaque)
        scales = {k: sums[2][0] / m, j: sums[2][0] / n}

        def find(known: tuple[Term, ...]) -> Proof:
            plain = [self.same.at({s: whole, a: part}) for whole, *parts in sums for part in parts]
            edge = any_of(eq(m, 0), eq(n, 0))
            inside = [*known, all_of(ne(m, 0), ne(n, 0))]
            yes = deduce(self.search, [*known, edge], claim, plain, values)
            no = deduce(self.search, inside, claim, [weighted.at(scales)], values)
            return [Cases(edge, yes, no)]

        return planned(self.search, given, claim, find)

    def _splitting(self) -> PlannedLemma:
        """If h(a) + h(c) <= h(m), then h(k*a) + h(k*c) <= h(k*m), for k > 1."""
        (a, _, c, _), (m, _, k, *_), h, s = self.axis.points, self.letters, self.h, self.axis.s
        context = [lt(1, k), lt(0, m), *self._below_top(_times(k, m))]
        share = self._share(context)
        given = [*context, le(0, a), le(a, m), le(0, c), le(c, m), le(_plus(h(a), h(c)), h(m))]
        cited = [share.at({s: a}), share.at({s: c}), self.positive.at({s: m}), self.positive.at({s: _times(k, m)})]
        claim = le(_plus(h(_times(k, a)), h(_times(k, c))), h(_times(k, m)))
        return deduced(self.search, given, claim, cited, [h(p) for v in (a, c, m) for p in (v, _times(k, v))])

    def _share(self, context: list[Term]) -> PlannedLemma:
        """h(k*s)/h(s) doesn't fall, up to s = m."""
        search, h, (m, _, k, *_), s, a = self.search, self.h, self.letters, self.axis.s, self.axis.points[0]
        far, top = _times(k, s), self.axis.top
        axis = self.axis._replace(top=top and top / k, has_bottom=False)
        quotient, here, there = h(far) / h(s), self.elasticity, self.axis.value(self.elasticity, far)
        slope = axis.slope(quotient)
        identity = all_of(eq(_times(slope, s), _times(quotient, _plus(there, -here))), lt(0, quotient))
        cited = [searched(search, [context[0], *axis.inside(s)], identity).at()]
        cited.append(monotone(search, self.axis, here, 1).at({a: s, s: far}))
        trend = Trend(quotient, 1, cited, [slope, quotient, here, there])
        inner = towards(search, axis, trend, [*context, *axis.inside(m)], m, ZERO, 1)
        values = [h(point) for point in (s, far, m, _times(k, m))]
        claim = le(_times(values[1], values[2]), _times(values[0], values[3]))
        signs = [self.positive.at(), self.positive.at({s: m})]

        def find(known: tuple[Term, ...]) -> Proof:
            ends = [self.vanishing.at({s: point}) for point in (s, far)]
            yes = deduce(search, [*known, eq(s, 0)], claim, ends, values)
            no = deduce(search, [*known, ne(s, 0)], claim, [inner.at(), *signs], values)
            return [Cases(eq(s, 0), yes, no)]

        return planned(search, [*context, le(0, s), le(s, m)], claim, find)

    def _jensen(self) -> PlannedLemma:
        """h(a + b) <= h(k*a)/k + h(j*b)/j, where 1/k + 1/j = 1."""
        (a, b, c, d), (_, _, k, j, *_), h, axis = self.axis.points, self.letters, self.h, self.axis
        lines, rate = tangents(self.search, axis, self._h, axis.s, self.slope, 1), axis.value(self.slope, b)
        above = le(_plus(h(b), _times(rate, _plus(a, -b))), h(a))
        halves = [lines.before.at(), lines.after.at({c: b, d: a})]
        tangent = deduced(self.search, [*axis.on(a), *axis.inside(b)], above, halves, [h(a), h(b), rate])
        middle, ends = _plus(a, b), (_times(k, a), _times(j, b))
        given = [lt(1, k), lt(1, j), eq(k + j, _times(k, j)), le(0, a), le(0, b), *self._below_top(middle)]
        given += [bound for end in ends for bound in axis.on(end)]
        claim = le(_times(k, j, h(middle)), _plus(_times(j, h(ends[0])), _times(k, h(ends[1]))))
        values = [*map(h, (middle, *ends)), axis.value(self.slope, middle)]

        def find(known: tuple[Term, ...]) -> Proof:
            zeros = [self.vanishing.at({axis.s: point}) for point in (middle, *ends)]
            yes = deduce(self.search, [*known, eq(middle, 0)], claim, zeros, values)
            cited = [tangent.at({a: end, b: middle}) for end in ends]
            no = deduce(self.search, [*known, ne(middle, 0)], claim, cited, values)
            return [Cases(eq(middle, 0), yes, no)]

        return planned(self.search, given, claim, find)
