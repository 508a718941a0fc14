"""Practice incidents: the story on a virtual clock, and the command in real time."""

import itertools
import re
import signal
import subprocess
from dataclasses import replace
from datetime import date

import pytest

from bot._cli import main
from bot._replay.practice.plot import Plot
from engine import events as ev
from engine.division import Division
from engine.profile import built_in_profiles, load_profile
from rig.bot_api import bot_api
from rig.division import BINDER, CARDS
from rig.instance import configure
from rig.machine import BOXALARM, wait_until
from rig.web import client
from tests.bot.web.trainee import absent, cancelling, diligent, practise

DUNMORE = replace(BINDER, cards=CARDS[1:2])


@pytest.fixture
def practice(tmp_path):
    numbers = itertools.count()

    def run(habit=diligent, profile="division-4", binder=DUNMORE, seed=1, delay=5):
        path = tmp_path / f"{next(numbers)}.db"
        incident, events = practise(path, load_profile(profile), binder, seed, habit, delay)
        return incident.report(), events

    return run


def named(events, kind):
    return [event for event in events if type(event) is kind]


def results(report):
    """The first word of each of the trainee's tasks, with how it went."""
    rows = (line.partition(": ") for line in report[1:] if " allows " not in line)
    return [(task.split()[0], result.rstrip(".")) for task, _, result in rows if result]


@pytest.mark.parametrize("profile", built_in_profiles())
def test_there_is_a_pass_an_upgrade_and_a_mayday_and_the_bot_understands_it_all(practice, profile):
    report, events = practice(profile=profile, binder=BINDER, seed=profile)
    assert [event.level for event in named(events, ev.Dispatched)] == [1, 2]
    assert [event.status for event in named(events, ev.Reported)].count("unavailable") == 1
    assert len(named(events, ev.Mayday)) == len(named(events, ev.StruckOut)) == 1
    assert named(events, ev.Unsure) + named(events, ev.Unread) == []
    assert bool(named(events, ev.Overdue)) == bool(load_profile(profile).clocks)
    assert not any("MISSED" in line for line in report)


def test_a_slow_trainee_is_timed_and_the_late_companies_are_set_against_the_clock(practice):
    report, events = practice(delay=70)
    assert results(report)[:2] == [("Tone", "1:10 (Command asked 2 times)"), ("Fill", "1:10")]
    assert ("Acknowledge", "1:10") in results(report)
    clock, late = report[-1].split("; late were ")
    assert "allows 5:00 until a company is responding" in clock
    assert [name.split()[0] for name in late.split(", ")] == [
        event.department.split()[0] for event in named(events, ev.Overdue)
    ]


@pytest.mark.parametrize("habit", [absent, cancelling])
def test_a_partner_does_what_the_trainee_does_not_and_none_of_it_is_credited(practice, habit):
    report, events = practice(habit, binder=replace(BINDER, cards=CARDS[:1]))
    assert {task for task, _ in results(report)} >= {"Tone", "Fill", "Call", "Clear", "Strike"}
    assert all(result.startswith("MISSED") for _, result in results(report))
    assert {event.who for event in named(events, ev.Confirmed)} == {"Partner"}
    assert named(events, ev.StruckOut)


def test_a_request_that_was_cancelled_comes_again(practice):
    def slips_once(board):
        return cancelling(board) if board.last_proposal == 1 else diligent(board)

    report, _ = practice(slips_once)
    assert re.fullmatch(r"Tone out the box: 1:0\d \(Command asked 2 times\)\.", report[1])


def test_a_duty_that_the_strike_out_swept_away_is_not_credited(practice):
    def asks_for_no_progress(board):
        swept = [duty.id for duty in board.duties if isinstance(duty.event, ev.Benchmark)]
        return [command for command in diligent(board) if command.split()[-1] not in swept]

    report, events = practice(asks_for_no_progress, "division-131", delay=20)
    assert named(events, ev.Benchmark)
    assert "Ask" not in dict(results(report))


def test_closing_the_alarm_ends_it_early(practice):
    report, events = practice(lambda board: ["/close"] if board.alarms else diligent(board))
    assert "ended before Command asked" in report[0]
    assert not named(events, ev.Mayday)


def test_a_division_with_only_an_interdivisional_card_practises_sending_aid(practice):
    report, events = practice(profile="division-5", binder=replace(BINDER, cards=CARDS[-1:]))
    assert [task for task, _ in results(report)] == "Take Fill Call Call Acknowledge Clear".split()
    assert "allows 15:00" in report[-1]
    assert len(named(events, ev.Overdue)) == 2


def test_a_seed_repeats_an_incident_and_only_cards_in_force_are_used(practice):
    assert practice(seed=7) == practice(seed=7)
    division = Division(load_profile("division-4"), BINDER)
    plots = [Plot(division, date(2026, 3, 2), seed) for seed in range(40)]
    assert {plot.title for plot in plots} == {card.title for card in CARDS[:4]}
    assert len({plot.request().words for plot in plots}) == 40


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--cards .", "add --web"),
        ("--seed 1", "are for practice"),
        ("--web --cards nowhere", "nowhere"),
        ("--web --cards .", "nothing to practise on"),
    ],
)
def test_what_cannot_be_practised_is_refused(flags, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["demo", *flags.split()]) == 1
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_beside_a_live_configuration_it_pages_nobody_and_keeps_to_its_own_log(tmp_path):
    command = [BOXALARM, "demo", "--web", "--cards", "cards", "--seed", "3"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
    with bot_api() as api:
        configure(tmp_path, api)
        before = set(tmp_path.iterdir())
        with subprocess.Popen(command, **pipes) as demo:
            try:
                _, url, *_, key = next(line for line in demo.stdout if "key" in line).split()
                with client(url, key) as trainee, trainee.stream("GET", "/api/events") as stream:
                    next(line for line in stream.iter_lines() if '"event":"proposal"' in line)
                    board = trainee.get("/api/board").json()
                    assert board["center"]["banner"].startswith("PRACTICE")
                    clip = board["transcript"][0]["clip"]
                    assert trainee.get(f"/api/clips/{clip}").content.startswith(b"OggS")
                    trainee.post("/api/command", json={"text": "/confirm"})
                    wait_until(lambda: trainee.get("/api/board").json()["airings"][0]["keyed"])
                second = subprocess.run(command, timeout=120, check=False, **pipes)
                assert "another demo is running there" in second.stderr
            finally:
                demo.send_signal(signal.SIGINT)
            out, err = demo.stdout.read(), demo.stderr.read()
        assert (api.sent, api.polls) == ([], 0)
    assert "Traceback" not in err
    assert "seed 3. It was stopped before the end.\nTone out the box: 0:" in out
    assert (tmp_path / "boxalarm-demo" / "practice.txt").read_text() in out
    assert set(tmp_path.iterdir()) - before == {tmp_path / "boxalarm-demo"}
