"""Order, limits and lateness. Delivery through the real clients is tested in live/."""

import asyncio
from operator import attrgetter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot._chat_services.telegram import Telegram
from bot._config import People
from bot._directory import Directory
from bot._letters import Address, Letter, discord_text, split, utf16_length
from bot._live.supervise import supervise
from bot._outbox.lane import Item, Lane
from bot._outbox.outbox import Outbox
from bot._pages.notice import Priority
from rig.bot_api import TOKEN, bot_api
from rig.division import TONEOUT

CHAT = Address("telegram", 7)


def item(place, priority=Priority.PAGE, **content):
    return Item(priority, place, Letter(str(place), CHAT, 0, priority, **content))


def drain(lane):
    """Each item, with the time at which it goes."""
    now, order = 0.0, []
    while turn := lane.next():
        now = max(now, turn[1])
        lane.begin(turn[0], now)
        lane.end(turn[0], now)
        order.append((turn[0].place, now))
    return order


def test_an_alert_goes_ahead_and_the_rest_keep_their_order():
    lane = Lane(Telegram.limits, group=False)
    for each in (item(1, Priority.AUDIO, clip="a"), item(2), item(3), item(4, Priority.ALERT)):
        lane.add(each)
    assert [place for place, _ in drain(lane)] == [4, 2, 3, 1]


def test_a_proposal_does_not_wait_behind_an_outages_reports(idle):
    idle.desk.directory, letters = Directory({"telegram": People(dispatchers=(7,))}), []
    idle.desk.watchers.append(lambda outcome: letters.extend(outcome.letters))
    for chat in range(3):
        idle.desk.trouble(f"Messages to chat {chat} are held up.")
    idle.chat(TONEOUT)
    lane = Lane(Telegram.limits, group=False)
    for place, letter in enumerate(letters):
        lane.add(Item(letter.priority, place, letter))
    assert [letters[place].text[:10] for place, _ in drain(lane)] == [
        "Proposal 1",
        *["Messages t"] * 3,
    ]


def test_text_does_not_wait_for_an_upload():
    lane = Lane(Telegram.limits, group=False)
    lane.add(upload := item(1, Priority.AUDIO, clip="a"))
    lane.begin(upload, 0)
    lane.add(item(2))
    assert lane.next()[0].place == 2


def test_an_alert_does_not_wait_for_a_page_that_hangs():
    lane = Lane(Telegram.limits, group=False)
    lane.add(page := item(1))
    lane.begin(page, 0)
    lane.add(item(2))
    assert lane.next() is None
    lane.add(item(3, Priority.ALERT))
    assert lane.next()[0].place == 3


def test_waiting_lines_of_transcript_go_as_one_message():
    lane = Lane(Telegram.limits, group=True)
    for place in range(3):
        lane.add(item(place, Priority.CHATTER, text=f"line {place}"))
    (joined,) = lane.waiting
    assert (joined.letter.text, joined.also) == ("line 0\nline 1\nline 2", ["1", "2"])


def test_a_newer_board_replaces_one_still_waiting():
    lane = Lane(Telegram.limits, group=False)
    lane.add(old := item(1, Priority.BOARD, key="board-1"))
    assert lane.add(item(2, Priority.BOARD, key="board-1")) == [old]


def test_an_edit_follows_its_message_and_never_lands_on_a_newer_one():
    lane = Lane(Telegram.limits, group=False)
    lane.add(item(1, Priority.ALERT, name="doubt"))
    assert not lane.add(edit := item(2, Priority.ALERT, name="doubt", key="doubt", quiet=True))
    assert lane.add(item(3, Priority.ALERT, name="doubt")) == [edit]


def test_an_alerts_audio_passes_routine_traffic_but_not_another_alert():
    lane = Lane(Telegram.limits, group=False)
    for each in (item(1), item(2, Priority.ALERT, clip="a"), item(3, Priority.ALERT)):
        lane.add(each)
    assert [place for place, _ in drain(lane)] == [3, 2, 1]


def test_a_busy_group_keeps_room_in_its_minute_for_a_mayday():
    lane = Lane(Telegram.limits, group=True)
    for place in range(16):
        lane.add(item(place))
    last = drain(lane)[-1][1]
    lane.add(item(20))
    assert lane.next()[1] > 60
    lane.add(item(21, Priority.ALERT))
    assert lane.next()[1] < last + 1.1


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([1, 2, 3, "send", "send", "taken", "outage"]), max_size=40))
def test_through_any_outage_each_alerts_messages_all_go_and_in_order(steps):
    lane, written, arrived = Lane(Telegram.limits, group=False), [], []
    for now, step in enumerate([*steps, *["send", "taken"] * len(steps)]):
        if isinstance(step, int):
            written.append(item(now, Priority.ALERT, alert=step))
            lane.add(written[-1])
        elif step == "send" and (turn := lane.next(now)):
            lane.begin(turn[0], now)
        elif step == "taken" and lane.sending:
            arrived.append(lane.sending[-1])  # the latest to leave is the first to be answered
            lane.end(arrived[-1], now)
        elif step == "outage" and lane.sending:
            lane.retry(lane.sending[0], now, None)
    by_alert = attrgetter("letter.alert")
    assert sorted(arrived, key=by_alert) == sorted(written, key=by_alert)


def test_back_off_doubles_and_an_alert_ends_it():
    lane, waits = Lane(Telegram.limits, group=False), []
    lane.add(page := item(1))
    for _ in range(7):
        lane.begin(page, 0)
        lane.retry(page, 0, None)
        waits.append(lane.next()[1])
    assert waits == [1, 2, 4, 8, 16, 30, 30]
    lane.add(item(2, Priority.ALERT))
    assert lane.next()[1] == 0


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["word ", "🔥" * 90, "*_" * 300, "line\n", "x" * 900]), max_size=40)
)
def test_long_text_is_split_and_never_cut(pieces):
    text = "".join(pieces) + "end"
    for service, most, sent in (("telegram", 4096, str), ("discord", 2000, discord_text)):
        parts = list(split(text, service))
        assert "".join(parts) == text
        assert all(utf16_length(sent(f"[999 h 59 min late] {part}")) <= most for part in parts)


@pytest.mark.parametrize(("waited", "text"), [(59, "Fire"), (250, "[4 min late] Fire")])
async def test_a_late_page_says_how_late(idle, waited, text):
    with bot_api() as api:
        telegram = Telegram(People(api_url=api.url), TOKEN, idle.player.center.chat, pytest.fail)
        outbox = Outbox(telegram, idle.desk, pytest.fail)
        outbox.post([Letter("1", CHAT, idle.desk.clock() - waited, Priority.PAGE, "Fire")])
        worker = asyncio.create_task(outbox.run())
        sent = await asyncio.to_thread(api.wait, CHAT.id)
        worker.cancel()
        await telegram.close()
    assert sent.text == text


async def test_a_part_that_crashes_is_reported_and_started_again():
    runs, reports = [], []

    async def part():
        runs.append(True)
        if len(runs) == 1:
            raise KeyError(TOKEN)

    await supervise("The part", part, reports.append)
    assert (len(runs), reports) == (2, ["The part crashed (KeyError) and is being restarted."])
