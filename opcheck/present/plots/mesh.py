"""Triangles over the unit square, none of which spans a jump or covers a hole."""

from typing import NamedTuple

import numpy as np

from opcheck.present.plots.field import Array, Field


class Mesh(NamedTuple):
    vertices: Array  # rows of (x, y, value); a point on a jump is there once for each side
    triangles: Array
    thin: Array  # the vertices whose piece is only a line or a point, and so has no area to show
    breaks: Array  # line segments along the jumps: [segment, end, (x, y)]


def _lattice(steps: int) -> tuple[Array, Array]:
    """Cells are halved towards the centre, so that both diagonals, where most kinks lie, are made of edges."""
    nodes = np.linspace(0, 1, steps + 1)
    j, i = np.divmod(np.arange(steps * steps), steps)
    corners = (j * (steps + 1) + i)[:, None] + [0, 1, steps + 2, steps + 1]
    rising = (2 * i < steps) == (2 * j < steps)
    corners = np.where(rising[:, None], corners, np.roll(corners, 1, axis=1))
    points = np.column_stack([np.tile(nodes, steps + 1), np.repeat(nodes, steps + 1)])
    return points, np.concatenate([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]])


def mesh(field: Field, steps: int) -> Mesh:
    points, triangles = _lattice(steps)
    sample = field.sample(points)
    piece = sample.piece[triangles]
    whole = (piece == piece[:, :1]).all(axis=1)
    split = triangles[~whole].tolist()
    sides = ((a, b) for t in split for a, b in zip(t, t[1:] + t[:1], strict=True) if sample.piece[a] != sample.piece[b])
    edges = np.array(sorted({(min(side), max(side)) for side in sides}), int).reshape(-1, 2)
    places, before, after = field.crossing(sample.at(edges[:, 0]), sample.at(edges[:, 1]))
    cutter = _Cutter(np.column_stack([points, sample.values]))
    for (a, b), place, first, second in zip(edges.tolist(), places.tolist(), before, after, strict=True):
        cutter.cuts[a, b], cutter.cuts[b, a] = cutter.vertex([*place, first]), cutter.vertex([*place, second])
    for triangle in split:
        cutter.divide(*triangle)
    vertices = np.array(cutter.vertices)
    triangles = np.concatenate([triangles[whole], np.array(cutter.triangles, int).reshape(-1, 3)])
    u, v = (vertices[triangles[:, k], :2] - vertices[triangles[:, 0], :2] for k in (1, 2))
    area = np.bincount(triangles.ravel(), np.repeat(np.abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]), 3))
    # Cutting at a guard leaves slivers even where the value doesn't jump, and those need no mark.
    differs = np.zeros(len(points), bool)
    jumps = ~(np.abs(before - after) < 0.01)
    differs[edges[jumps].ravel()] = True
    differs[edges[~jumps].ravel()] = False
    thin = vertices[: len(points)][(area[: len(points)] * steps**2 < 0.01) & differs]
    solid = ~np.isnan(vertices[triangles, 2]).any(axis=1)
    return Mesh(vertices, triangles[solid], thin, np.array(cutter.breaks).reshape(-1, 2, 2))


class _Cutter:
    def __init__(self, vertices: Array) -> None:
        self.vertices: list[list[float]] = vertices.tolist()
        self.cuts: dict[tuple[int, int], int] = {}  # the vertex on a's side of the cut in the edge (a, b)
        self.triangles: list[tuple[int, int, int]] = []
        self.breaks: list[list[list[float]]] = []

    def vertex(self, place: list[float]) -> int:
        self.vertices.append(place)
        return len(self.vertices) - 1

    def divide(self, *corners: int) -> None:
        cuts, turns = self.cuts, [corners[k:] + corners[:k] for k in range(3)]
        alone = [(a, b, c) for a, b, c in turns if (a, b) in cuts and (a, c) in cuts]
        self.triangles += [(a, cuts[a, b], cuts[a, c]) for a, b, c in alone]
        if len(alone) == 1:
            a, b, c = alone[0]
            self.triangles += [(cuts[b, a], b, c), (cuts[b, a], c, cuts[c, a])]
            self._mark(a, b, self.vertices[cuts[a, c]][:2])
            return
        centre = np.mean([self.vertices[cuts[a, b]][:2] for a, b, _ in alone], axis=0).tolist()
        for a, b, c in alone:
            value = (self.vertices[cuts[a, b]][2] + self.vertices[cuts[a, c]][2]) / 2
            self.triangles.append((cuts[a, b], self.vertex([*centre, value]), cuts[a, c]))
            self._mark(a, b, centre)

    def _mark(self, a: int, b: int, towards: list[float]) -> None:
        here, there = self.vertices[self.cuts[a, b]], self.vertices[self.cuts[b, a]]
        if abs(here[2] - there[2]) > 0.005:
            self.breaks.append([here[:2], towards])
