"""What a centre that takes over does about a possible MAYDAY."""

import time

import pytest

from bot._live.failover.overheard import Overheard
from engine.commands import Heard, PossibleMayday


@pytest.mark.parametrize("attended", [False, True])
def test_a_doubt_is_asked_late_unless_a_centre_was_listening(center, monkeypatch, attended):
    now, overheard = time.time(), Overheard()
    active = center(origin=now - 600)
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: now - 600)
        overheard.keep([PossibleMayday("Red", "made a")], None)
    if attended:
        active.hears(Heard("Red", "made a turn", 0, 1))
    asked = [each.commands[0].text for each in overheard.missed_by(active.log)]
    assert asked == ([] if attended else ["[heard 10 min ago] made a"])


def test_a_centre_that_is_cut_off_asks_about_a_fresh_doubt():
    overheard = Overheard()
    overheard.keep([doubt := PossibleMayday("Red", "made a")], None)
    assert [each.commands for each in overheard.fresh_alerts()] == [[doubt]]
