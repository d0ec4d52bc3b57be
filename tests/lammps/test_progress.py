"""fix capillary/progress."""

import re

import pytest

from .harness import ON_1_AND_3_RANKS
from .scenes import crystal, wet

DRYING = crystal() + wet("film 0.04 evaporation 2e-4")


def lines(result):
    pattern = r"^Capillary progress: step (\d+), ([\d.]+)% evaporated, (.*)"
    return re.findall(pattern, result.log, re.M)


@ON_1_AND_3_RANKS
def test_each_line_has_the_share_that_has_evaporated_and_the_time_left(lmp, ranks):
    result = lmp.run(DRYING + "fix tell all capillary/progress 20\nrecord 60 20", ranks)
    assert [(int(step), float(share)) for step, share, _ in lines(result)] == [
        (frame.step, round(100 * frame.ledger.evaporated / 2.56, 1)) for frame in result.frames[1:]]
    assert all(re.fullmatch(r"about \d+ s left in this run", rest) for _, _, rest in lines(result))


@ON_1_AND_3_RANKS
@pytest.mark.parametrize("share", [0.5, 1])
def test_until_ends_the_run_at_the_first_look_beyond_it_and_later_runs_go_on(lmp, share, ranks):
    frames = lmp.run(DRYING + "record 1500 10").frames
    expected = next(frame.step for frame in frames
                    if frame.ledger.volume + frame.ledger.films <= (1 - share) * 2.56)
    result = lmp.run(DRYING + f"""
        fix tell all capillary/progress 10 until {share}
        run 1000000
        show step f_tell
        unfix tell
        run 7
        show step 0
    """, ranks)
    (stopped, reached), (later, _) = result.shown
    assert (stopped, later) == (expected, expected + 7) and reached >= share
    assert f"left until {100 * share:g}%" in lines(result)[0][2]
    assert lines(result)[-1][2] == "which ends the run"


@pytest.mark.parametrize("arguments, pattern", [
    ("0", "N.* is '0'"), ("1.5", "whole number"), ("10 until 90", "is '90'.*from 0 to 1"),
    ("10 till 1", "allowed: until"), ("10\npair_style none\nrun 1", "needs pair_style")])
def test_bad_input_is_refused(lmp, arguments, pattern):
    lmp.refuses(DRYING + f"fix tell all capillary/progress {arguments}", pattern, ranks=2)
