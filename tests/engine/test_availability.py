"""Companies that are out of service, and those that must be telephoned."""

import pytest

from cards.model import Apparatus
from engine import commands as cmd
from engine.duties import standing
from engine.terms import Status
from rig.dispatch import ORIGIN
from rig.division import REGION, TONEOUT

TRUCK, DAY = Apparatus.TRUCK, 86400
OUT = cmd.OutOfService("Garvey", TRUCK, ORIGIN + 3 * DAY)


def calls_waiting(center):
    return [d.event.center for d in standing(center.desk.board) if d.event.name == "to_telephone"]


def test_it_is_filled_in_before_the_tones_even_after_a_restart(center, tmp_path):
    first = center(binder=REGION, path=tmp_path / "log.db")
    first.orders(OUT)
    first.close()
    second = center(binder=REGION, path=tmp_path / "log.db")
    second.chat("/status")
    assert "Out of service:\nGarvey Truck, until Thu Mar 5, 09:00" in second.reply.text
    events = second.out()
    assert "Linden truck scene Garvey" in events.due
    assert "Garvey" not in events.one("transmit")["text"]


def test_it_ends_by_itself_with_a_word_to_the_dispatchers(region):
    region.orders(OUT, cmd.OutOfService("Holt", Apparatus.SQUAD))
    ended = region.wait(3 * DAY)
    assert ended.pages("dispatchers") == "Garvey Truck is back in service: its time out has ended."
    assert [each.department for each in region.desk.board.out_of_service] == ["Holt"]
    assert "Garvey truck scene" in region.out().due


def test_a_waiting_tone_out_follows_it_out_and_back(region):
    region.chat(TONEOUT)
    assert "Garvey" not in region.orders(OUT).one("proposal")["text"]
    assert "Garvey" in region.orders(cmd.InService("Garvey", TRUCK)).one("proposal")["text"]


def test_it_never_fills_in_and_cannot_be_added(region):
    region.orders(cmd.OutOfService("Linden", TRUCK))
    region.out()
    assert region.hears(cmd.Report("Garvey", TRUCK, Status.UNAVAILABLE)).due == [
        "Oxbow truck scene Garvey"
    ]
    assert (
        "out of service" in region.orders(cmd.AddCompany("Linden", TRUCK)).one("refused")["reason"]
    )


def test_only_one_of_two_alike_is_out_and_a_special_unit_is_found_by_its_kind(region):
    region.orders(cmd.OutOfService("Oxbow", Apparatus.AMBULANCE))
    due = region.out("/toneout Garvey box 12").named("due", apparatus="ambulance")
    assert [(it["department"], it["replaces"]) for it in due] == [
        ("Oxbow", None),
        ("Holt", "Oxbow"),
    ]
    region.orders(cmd.OutOfService("Norwood", Apparatus.SPECIAL))
    assert "Air Unit" not in region.out(f"{TONEOUT}, 3rd alarm").one("transmit")["text"]


def test_one_that_is_due_is_replaced_and_undo_takes_back_both(region):
    region.out()
    before = region.desk.board.alarms[1].now
    assert region.orders(OUT).due == ["Linden truck scene Garvey"]
    region.chat("/undo")
    assert (region.desk.board.alarms[1].now, region.desk.board.out_of_service) == (before, ())


def test_undo_takes_back_the_last_out_or_in_and_nothing_earlier(region):
    region.out()
    region.hears(cmd.Report("Holt", Apparatus.SQUAD, Status.RESPONDING))
    region.orders(cmd.OutOfService("Oxbow", TRUCK, ORIGIN + DAY))
    region.orders(cmd.InService("Oxbow", TRUCK))
    assert region.chat("/undo").names == ["out_of_service"]
    assert region.desk.board.out_of_service[0].ends_at == ORIGIN + DAY


def test_a_chiefs_word_for_a_company_that_is_due_waits_for_the_dispatcher(region):
    region.out()
    events = region.orders(cmd.OutOfService("Garvey", TRUCK, by_chief=True))
    assert events.names == ["out_of_service", "passed"]
    assert "Garvey Truck is out of service until further notice" in events.pages("dispatchers")


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (cmd.OutOfService("Nowhere", TRUCK), "Nowhere is not on the roster"),
        (cmd.OutOfService("Garvey", TRUCK, ORIGIN - 1), "That time has passed"),
        (cmd.InService("Garvey", TRUCK), "is not out of service"),
    ],
)
def test_what_cannot_be_is_refused(region, command, reason):
    (refusal,) = region.orders(command)
    assert reason in refusal["reason"]


def test_other_divisions_companies_are_grouped_by_centre_and_ticked_off(region):
    shown = region.chat(f"{TONEOUT}, 3rd alarm").pages("dispatchers")
    assert "To telephone: Northcom (555-0103), for Kessler Engine, Linden Truck" in shown
    assert "To telephone: Southcom (555-0105), for Oxbow Truck" in shown
    assert "Central" not in shown
    duties = region.chat("/confirm").pages("dispatchers")
    assert "Telephone Northcom (555-0103) for Kessler Engine, Linden Truck." in duties
    region.press("Called Northcom")
    assert calls_waiting(region) == ["Southcom"]
    region.chat("/status")
    assert "Telephone: ☐ Southcom (555-0105), ☑ Northcom (555-0103)" in region.reply.text
    region.hears(cmd.Report("Oxbow", TRUCK, Status.RESPONDING))
    assert not calls_waiting(region)


def test_one_tick_does_not_cover_a_company_that_was_not_shown(region):
    region.out()
    region.hears(cmd.Report("Garvey", TRUCK, Status.UNAVAILABLE))
    region.chat("/confirm")
    first = next(b for n in region.notices for b in n.buttons if b.label == "Called Northcom")
    region.out("/upgrade")
    region.chat(first.command)
    assert [rig.department for rig in region.desk.board.alarms[1].telephoned] == ["Linden"]
    assert calls_waiting(region) == ["Northcom", "Southcom"]


def test_a_re_tone_that_goes_unanswered_lists_whom_to_telephone(region):
    region.out("/toneout Dunmore box 12")
    region.chat("/retone", "/confirm")
    region.hears(cmd.Report("Marlow", Apparatus.CHIEF, Status.ACKNOWLEDGED))
    assert not region.wait(110).names
    assert region.wait(10).pages("dispatchers").splitlines()[1:] == [
        "No answer to the re-tone. "
        "Telephone Central (555-0104) for Birch Lake Engine, Garvey Truck."
    ]
    assert not region.wait(minutes=20).named("to_telephone")
