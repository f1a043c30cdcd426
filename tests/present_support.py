"""Shared by the tests of plots and reports."""

import functools
import json
from pathlib import Path

import numpy as np
from matplotlib.text import Text

import opcheck

PAPER = ("lukasiewicz", "1 - x + x*y**0.01")


@functools.cache
def certified(tnorm, implication, *where):
    return opcheck.certify(tnorm, implication, where=where)


def only_sampled():
    """(minimum, godel), as if TC and MTC had found no proof."""
    certified("minimum", "godel").save(path := Path("sampled.json"))
    document = json.loads(path.read_text()) | {"verdict": "sampled"}
    document["properties"] |= dict.fromkeys(("TC", "MTC"), {"verdict": "sampled"})
    path.write_text(json.dumps(document))
    return opcheck.verify(path)


@functools.cache
def power_family():
    return opcheck.region("lukasiewicz", "i_p")


def artists(figure, gid):
    return figure.findobj(lambda artist: artist.get_gid() == gid)


def texts(figure):
    return [artist.get_text() for artist in figure.findobj(Text)]


def assert_nothing_clipped(figure):
    """Everything lies within the figure, and the formulas lie above all axes."""
    figure.canvas.draw()
    boxes = [ax.title.get_window_extent() if ax.name == "3d" else ax.get_tightbbox() for ax in figure.axes]
    headings = [heading.get_window_extent() for heading in artists(figure, "heading")]
    for box in (*boxes, *headings, *(legend.get_window_extent() for legend in figure.legends)):
        assert (box.min >= -1).all() and (box.max <= np.array(figure.bbox.max) + 1).all()
    assert all(heading.y0 >= box.y1 for heading in headings for box in boxes)
