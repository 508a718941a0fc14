"""Companies, fill-ins, strike-out and corrections."""

import pytest

EVERYONE = "/unit all companies responding"


def test_a_company_goes_from_acknowledged_to_returned(fire):
    words = ["acknowledges", "responding", "in staging", "on scene", "released", "back in quarters"]
    events = fire.radio(*(f"Garvey truck {each}" for each in words))
    assert [e["status"] for e in events.named("status")] == [
        "acknowledged", "responding", "staged", "on_scene", "released", "returned",
    ]  # fmt: skip


def test_only_a_dispatcher_moves_a_status_backwards(fire):
    fire.radio("Garvey truck on scene")
    assert fire.radio("Garvey truck responding").names == []
    assert fire.chat("/unit Garvey truck responding").statuses == ["Garvey truck responding"]


def test_listed_twice_is_two_companies(idle):
    idle.out("/toneout Garvey box 12")
    idle.radio("Oxbow chief responding")
    assert not idle.radio("Oxbow ambulance responding").named("filled")
    assert idle.radio("Oxbow ambulance responding").named("filled")


def test_a_department_with_two_kinds_due_is_asked_which(idle):
    idle.out("/toneout Garvey box 12")
    assert idle.radio("Oxbow responding").names == ["unsure"]
    assert idle.press("Oxbow Chief").statuses == ["Oxbow chief responding"]


def test_the_first_into_staging_supervises_it(fire):
    events = fire.radio("Holt squad in staging", "Garvey truck in staging")
    assert events.one("staging_supervisor")["department"] == "Holt"


def test_command_may_name_the_staging_supervisor_instead(fire):
    fire.radio("Alder Command to Division 4, the staging supervisor is Chief Ames")
    assert not fire.radio("Holt squad in staging").named("staging_supervisor")


@pytest.mark.parametrize(
    ("report", "words"),
    [
        (
            "Oxbow truck responding",
            "Oxbow Truck, you are not due on Alder Box 46 A-R; return to quarters.",
        ),
        (
            "Garvey engine responding",
            "return to quarters. Garvey is due on Alder Box 46 A-R with its truck.",
        ),
    ],
)
def test_self_dispatch_and_wrong_equipment_are_sent_back(fire, report, words):
    events = fire.radio(report)
    assert events.names == ["not_due"]
    assert words in events.pages("dispatchers")
    assert words in fire.press("Send them back").one("proposal")["text"]


def test_a_dispatcher_may_keep_a_company_that_is_not_due(fire):
    fire.radio("Ridgeway truck responding")
    assert fire.press("Keep them").due == ["Ridgeway truck scene"]


def test_a_fill_in_is_assigned_at_once_and_announced_only_if_confirmed(fire):
    events = fire.radio("Garvey truck unavailable")
    assert events.due == ["Linden truck scene Garvey"]
    assert events.one("proposal")["kind"] == "fill_in"
    assert not events.named("transmit")


def test_a_borrowed_company_leaves_a_hole_on_every_later_level(fire):
    fire.radio("Garvey truck unavailable")
    assert "Oxbow truck scene Linden" in fire.out("/upgrade").due
    assert fire.out("/upgrade").one("shortfall")["apparatus"] == "truck"


def test_a_move_up_has_its_station_filled(fire):
    fire.chat("/unit Juno engine unavailable", "/unit Kessler engine unavailable")
    assert fire.radio("Dunmore engine unavailable").due == [
        "Ivanhoe engine scene Dunmore",
        "Plover engine quarters Ivanhoe",
    ]


def test_the_cards_own_move_up_needs_no_fill_in(fire):
    due = fire.out("/upgrade 3").due
    assert [d for d in due if "Ivanhoe" in d or "quarters" in d] == [
        "Ivanhoe engine scene",
        "Plover engine quarters",
    ]


def test_no_company_goes_to_two_fires(fire):
    assert fire.out("/toneout Dunmore box 12").due == [
        "Marlow chief scene",
        "Wenonah engine scene Birch Lake",
        "Kessler truck scene Garvey",
    ]


def test_a_fill_in_is_not_taken_from_another_alarms_still(fire):
    fire.out("/toneout Dunmore box 12")
    assert fire.chat("/unit Dunmore engine unavailable").due == ["Kessler engine scene Dunmore"]


def test_a_released_company_is_free_for_another_fire(fire):
    fire.radio("Garvey truck released")
    assert "Garvey truck scene" in fire.out("/toneout Dunmore box 12").due


def test_command_gets_one_summary_when_the_box_is_in(fire):
    fire.chat(
        "/unit Garvey truck unavailable",
        "/unit Linden truck unavailable",
        "/unit Holt squad unavailable",
    )
    page = fire.chat(EVERYONE).pages("dispatchers")
    assert "the box is in, with Oxbow Truck for Garvey; one squad short." in page


def test_the_dispatcher_may_choose_another_fill_in(fire):
    fire.radio("Garvey truck unavailable")
    assert fire.press("Oxbow instead").due == ["Oxbow truck scene Garvey"]
    assert "Linden" not in fire.chat("/confirm").one("transmit")["text"]
    assert "Linden truck scene" in fire.out("/upgrade").due


def test_fill_covers_a_shortfall_or_replaces_a_silent_company(fire):
    fire.radio("Holt squad unavailable")
    assert fire.chat("/fill Ridgeway squad").due == ["Ridgeway squad scene Holt"]
    assert fire.chat("/fill Garvey truck").due == ["Linden truck scene Garvey"]
    assert fire.chat("/fill Wenonah chief with Ridgeway").due == ["Ridgeway chief scene Wenonah"]
    assert fire.chat("/fill Dunmore engine for Birch Lake").names == ["refused"]


def test_undo_takes_back_a_report_and_its_fill_in_by_adding_to_the_log(fire):
    before = fire.desk.board.alarms[1].now
    fire.radio("Garvey truck unavailable")
    logged = list(fire.log.entries())
    undone = fire.chat("/undo")
    assert undone.names == ["undone", "lapsed"]
    assert "Linden Truck is no longer due" in undone.pages("dispatchers")
    assert fire.desk.board.alarms[1].now == before
    assert list(fire.log.entries())[: len(logged)] == logged


def test_undo_stops_at_what_a_dispatcher_put_on_the_air(fire):
    assert "stands" in fire.chat("/undo").one("refused")["reason"]


def test_undo_never_puts_a_company_on_two_alarms(fire):
    fire.radio("Garvey truck released")
    fire.out("/toneout Dunmore box 12")
    assert "since been sent" in fire.chat("/undo Alder").one("refused")["reason"]


def test_undoing_a_misheard_dispatch_tells_the_chiefs(idle):
    idle.radio("MABAS Division 4 to all locals, Dunmore is requesting box 12")
    events = idle.chat("/undo")
    assert "CORRECTION Dunmore Box 12" in events.pages("chiefs")
    assert not idle.desk.board.open_alarms


def test_after_strike_out_companies_go_on_and_nothing_new_starts(fire):
    fire.chat("/strikeout by Chief Ames", "/confirm")
    assert fire.events.one("struck_out")["commander"] == "Chief Ames"
    assert fire.chat("/strikeout", "/upgrade").names == ["refused", "refused"]
    assert fire.radio("Garvey truck unavailable", "Holt squad on scene").names == [
        "status",
        "status",
    ]
    assert fire.wait(minutes=90).names == []


def test_the_alarm_closes_with_the_last_release_and_still_hears_a_return(fire):
    fire.chat("/unit all released")
    assert not fire.events.named("closed")
    assert fire.chat("/strikeout", "/confirm").named("closed")
    assert fire.radio("Garvey truck back in quarters").statuses == ["Garvey truck returned"]
    fire.wait(minutes=121)
    assert not fire.desk.board.alarms
