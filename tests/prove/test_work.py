"""Limits on a search are counted in work."""

import pytest

from opcheck.search import work


def units_until_stopped(**limit):
    spent = 0
    with work.limit(**limit):
        while True:
            work.spend()
            spent += 1
    return spent


def test_a_part_gets_its_share_of_what_is_left():
    with work.limit(100):
        assert [units_until_stopped(share=0.5), units_until_stopped(units=9), units_until_stopped(share=0.5)] == [
            50,
            9,
            19,
        ]


def test_the_outermost_limit_that_is_used_up_ends_its_body():
    with work.limit(5) as outer:
        units_until_stopped(units=100)
        pytest.fail("the body went on")
    assert outer.is_reached


@pytest.mark.parametrize(("part", "would_do_more"), [({"share": 0.5}, True), ({"units": 10}, False)])
def test_more_work_helps_only_if_a_share_ran_out(part, would_do_more):
    with work.limit(100) as whole:
        units_until_stopped(**part)
    assert whole.is_reached is would_do_more


def test_the_inside_of_a_cache_is_not_counted():
    with work.limit(5):
        with work.uncounted():
            work.spend(1000)
        assert work.left() == 5
