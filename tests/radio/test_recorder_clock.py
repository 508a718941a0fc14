"""A call is given as (when it arrived, when it really ended), in seconds from the start."""

from types import SimpleNamespace

import pytest

from radio.calls import RecorderClock, _clock

EPOCH = 1_772_463_600


@pytest.fixture
def recorder(monkeypatch):
    clock, state = RecorderClock(EPOCH), SimpleNamespace(now=0, slow=0, our_step=0)
    ours = SimpleNamespace(
        monotonic=lambda: state.now, time=lambda: EPOCH + state.now + state.our_step
    )
    monkeypatch.setattr(_clock, "time", ours)

    def send(*calls):
        verdicts = []
        for state.now, ended in calls:
            state.timing = timing = clock.judge(EPOCH + ended - state.slow, state.now)
            verdicts.append("either" if timing.may_be_live else "late" if timing.late else "live")
        return verdicts

    state.send = send
    return state


@pytest.mark.parametrize("slow", [-86_400, -180, 0, 90, 180, 21_600, EPOCH - 1000])
def test_lateness_is_judged_by_the_recorders_own_clock(recorder, slow):
    recorder.slow = slow
    first, *rest = recorder.send((1003, 1000), (1022, 1020), (1100, 1030), (1104, 1100))
    assert (first, rest) == ("either" if slow > 120 else "live", ["live"] * 3)
    assert recorder.timing.shift == pytest.approx(slow, abs=3)
    assert recorder.send((1110, 500)) == ["late"]
    assert recorder.timing.late == pytest.approx(610, abs=3)


@pytest.mark.parametrize("slow", [0, 180])
@pytest.mark.parametrize("step", [-3600, -180, 180, 3600])
def test_a_step_of_our_clock_makes_no_call_late(recorder, slow, step):
    recorder.slow = slow
    if slow:  # otherwise the step comes before any call
        recorder.send((3, 0))
    recorder.our_step = step
    assert recorder.send((63, 60), (72, 70)) == ["live", "live"]
    assert recorder.timing.shift == pytest.approx(slow + step, abs=3)


def test_a_backlog_is_never_taken_for_a_slow_clock(recorder):
    backlog = [(900 + number / 5, number * 4) for number in range(150)]
    assert set(recorder.send(*backlog)) == {"either"}
    assert recorder.send((933, 930), (934, 700)) == ["live", "late"]


def test_a_recorders_clock_that_is_set_back_is_learnt_again(recorder):
    recorder.send((3, 0), (13, 10))
    recorder.slow = 600
    assert recorder.send((23, 20), (33, 30), (43, 40), (53, 50)) == [
        "late",
        "either",
        "live",
        "live",
    ]


def test_a_fast_clock_that_is_put_right_is_right_at_once(recorder):
    recorder.slow = -600
    recorder.send((3, 0), (13, 10))
    recorder.slow = 0
    assert (recorder.send((23, 20)), recorder.timing.shift) == (["live"], 0)


def test_after_an_outage_a_call_may_be_live_since_the_recorders_clock_may_have_stopped(recorder):
    recorder.send((3, 0), (13, 10))
    recorder.slow = 600
    assert recorder.send((903, 900)) == ["either"]
