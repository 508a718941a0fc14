"""What the procedures ask of a dispatcher besides the tone-out."""

from engine import commands as cmd
from engine.terms import Details, Which


def test_a_proposal_carries_its_clip_and_a_doubtful_address_its_buttons(idle):
    asked = Which("Dunmore", "12"), 1, Details(location="9 Mall Road")
    events = idle.hears(cmd.Request(*asked, doubtful=("location",), likely=("9 Mill Road",)))
    assert "DOUBTFUL" in events.pages("dispatchers")
    assert idle.notices[-1].clip
    assert idle.chat("/update staging at the lot").one("requested")["doubtful"] == ("location",)
    chosen = idle.press("9 Mill Road").one("requested")
    assert (chosen["location"], chosen["doubtful"]) == ("9 Mill Road", ())


def test_our_own_request_keeps_its_companies_and_aid_is_on_no_clock(fire):
    asked = fire.chat("/interdivisional ask Division 5 for five engines and two trucks")
    assert "Wanted: 5 engines, 2 trucks" in asked.pages("dispatchers")
    sent = fire.chat("/interdivisional Division 5 sends Cary engine")
    assert sent.pages("chiefs").startswith("INTERDIVISIONAL AID")
    assert not fire.wait(minutes=20).named("overdue", department="Cary")


def test_the_alert_tone_before_a_par_is_routine(fire):
    fire.tones("alert")
    fire.fireground("Command to all companies, stand by for a PAR")
    assert not fire.wait(60).named("emergency")


def test_a_mayday_holds_progress_prompts_and_its_par_is_tracked(fire):
    fire.wait(minutes=25)
    fire.chat("/mayday", "/ack")
    waited = fire.wait(minutes=6)
    assert (len(waited.named("par_overdue")), waited.named("benchmark")) == (1, [])
    assert not fire.fireground("Command, Garvey truck, all accounted for").named("par")
    assert fire.radio("Command to Division 4, PAR is complete").named("par")
    fire.chat("/clear")
    waited = fire.wait(minutes=6)
    assert (waited.named("par_overdue"), len(waited.named("benchmark"))) == ([], 1)


def test_a_strike_out_takes_its_name_later_and_relief_may_follow(fire):
    assert "commander's name" in fire.chat("/strikeout").pages("dispatchers")
    assert fire.chat("/strikeout by Chief Ames").names == ["commander"]
    assert fire.chat("/confirm").one("struck_out")["commander"] == "Chief Ames"
    fire.radio("Command to Division 4, I need a fresh engine for relief")
    assert fire.chat("/confirm").due == ["Juno engine scene"]


def test_command_is_not_asked_for_progress_while_its_strike_out_waits(fire):
    fire.wait(28 * 60)
    fire.radio("Command to Division 4, strike out the box")
    assert not fire.wait(3 * 60).named("benchmark")
    assert fire.wait(3 * 60).named("benchmark")  # it has lapsed


def test_a_whole_level_is_released(fire):
    called = fire.out("/upgrade").companies("due")
    released = fire.radio("Command to Division 4, release the second alarm companies")
    assert released.companies("status") == called


def test_the_profiles_reminders(idle, center):
    assert "traffic to IFERN" in idle.out().pages("dispatchers")
    assert "forbidden" in idle.radio("the landing zone is the ball field").pages("dispatchers")
    lake = center("lake-county")
    first = lake.out("/toneout Dunmore box 12").pages("dispatchers")
    assert "Safety Officer" in first
    assert "No medic unit" in first
    assert "not in yet" in lake.chat("/upgrade").pages("dispatchers")


def test_a_group_reports_that_it_has_left_the_division(center):
    five = center("division-5")
    five.chat("/interdivisional Division 9 requests 3 tenders for Far Hills")
    assert "Telephone Division 9" in five.press("They have left").pages("dispatchers")
