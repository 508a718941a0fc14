"""Sending companies to another division."""

import pytest

ASKS = "/interdivisional Division 9 requests {} for Far Hills, staging at the fairground"


@pytest.fixture
def five(center):
    return center("division-5")


def test_without_a_card_the_request_is_declined(five):
    assert "no interdivisional card" in five.chat(ASKS.format("2 trucks")).one("refused")["reason"]


def test_two_units_go_direct(five):
    events = five.chat(ASKS.format("two tankers"))
    assert events.due == ["Holt tender scene", "Juno tender scene"]
    assert events.one("dispatched")["stricken"] == "Far Hills"
    assert "Telephone the centres of: Holt Tender, Juno Tender." in events.pages("dispatchers")
    assert "directly to the fairground" in events.pages("dispatchers")
    assert not events.named("proposal")


@pytest.mark.parametrize("words", ["3 tenders", "a tender strike team"])
def test_three_go_by_a_rally_point_under_a_chief(five, words):
    events = five.chat(ASKS.format(words))
    assert events.due[3:] == ["Norwood chief scene"]
    assert "rally point" in events.pages("dispatchers")
    assert "Relay" in five.chat("/update rally point at Route 14").pages("dispatchers")


def test_fill_ins_come_from_the_second_level(five):
    five.chat(ASKS.format("2 tenders"))
    assert five.chat("/unit Holt unavailable").due == ["Oxbow tender scene Holt"]


def test_more_than_the_card_has_is_a_shortfall(five):
    events = five.chat(ASKS.format("6 tenders"))
    assert (len(events.named("due", apparatus="tender")), len(events.named("shortfall"))) == (5, 1)


def test_they_have_fifteen_minutes_and_are_tracked_until_they_return(five):
    five.chat(ASKS.format("2 tenders"), "/unit Holt responding")
    assert five.wait(minutes=60).names == ["overdue"]
    assert five.events.one("overdue")["minutes"] == 15
    assert "Telephone Division 9" in five.chat("/unit Juno responding").pages("dispatchers")
    assert not five.chat("/unit all released", "/unit Holt returned").named("closed")
    assert five.chat("/unit Juno returned").named("closed")


def test_division_4_tones_its_outbound_companies_out(idle):
    assert "Holt Tender" in idle.chat(ASKS.format("1 tender")).one("proposal")["text"]
    assert idle.chat("/confirm").named("transmit")


def test_a_request_heard_from_another_division_waits_for_a_dispatcher(fire):
    assert fire.radio(
        "Division 4 this is Division 9, requesting two tenders for Far Hills"
    ).names == ["unsure"]
    assert fire.press("Take the request").one("opened")["outbound"] == 9


def test_a_repeated_request_is_a_question_and_more_join_the_same_aid(idle):
    words = "/interdivisional Division 9 requests {} tenders for Far Hills"
    idle.chat(words.format(2))
    assert idle.chat(words.format(2)).names == ["refused"]
    again = idle.reply.buttons[0].command
    assert idle.chat(again).due == ["Oxbow tender scene", "Plover tender scene"]
    assert idle.chat(again).one("refused")
    assert idle.chat(words.format(1)).due == ["Linden tender scene"]
    assert len(idle.desk.board.open_alarms) == 1
