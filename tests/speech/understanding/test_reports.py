"""Company reports, as people really give them. The phrasings are model-written."""

import pytest

SAID = {
    "Birch Lake engine responding": """
        MABAS Division 4, Birch Lake Engine responding to Alder, 9 N. Mill Road
        division four birch lake engine forty three eleven is en route
        uh, Division 4, this is, um, Birch Lake, uh, engine, we're on our way
        Responding, Birch Lake engine
        en route to Alder is the Birch Lake engine
        Engine 4311 from Birch Lake is responding with four
        engine twenty one Birch Lake in route
        Division 4 from Birch Lake engine, show us responding
        Birch Lake to Division 4, our pumper is rolling
        Greater Birch Lake engine enroute
        Birchlake engine responding
        burch lake engine responding
        Birch Lake responding
        BIRCH LAKE ENGINE RESPONDING TO BOX 46
        Birch Lake engine responding, where is staging?
        Birch Lake engine en route to staging
        Birch Lake engine copies and is responding
        copy that, Birch Lake engine responding
        Birch Lake Fire Department engine responding on the Alder box alarm
        Dunmore engine, correction, Birch Lake engine responding
        Birch Lake truck, I mean engine, responding
        Birch Lake engine unavailable, correction, responding
        Birch Lake engine responding, ETA ten minutes, will be on scene shortly
        Birch Lake engine responding to 900 Linden Road
        Birch Lake engine is responding Alder
        Birch Lake's engine is on the way
        Birch Lake engine responding, clear
        Birch Lake engine, not Dunmore, is responding
        Birch Lake dispatch to Division 4, our engine is responding
        Birch Lake engine responding, our other engine is out of service
        Birch Lake engine twenty six eleven, show us going to Alder
        Birch Lake engine responding, Birch Lake truck is staying home
        Birch Lake engine, no problem, responding
        Birch Lake engine responding non-emergency
        Alder Command from Birch Lake engine, we are responding
        Birch Lake engine responding from station two
        Division 4, Birch Lake engine responding to the second alarm at Alder
        good morning Division 4 Birch Lake engine responding with a crew of three
        Birch Lake engine, we are not on scene yet, still responding""",
    "Garvey truck responding": """
        Garvey ladder to Division 4, we're in route to the Alder box
        Garvey tower ladder responding
        Garvey letter one is en route
        garvy truck responding
        Garvey quint headed your way""",
    "Wenonah chief responding": """
        Wenonah battalion chief responding to Alder
        Winona Italian 34 responding
        Wenonah deputy chief is en route""",
    "Holt Harbor ambulance responding": """
        Holt Harbor medic responding
        Holt Harbor responding
        Holt Harbour ambulance responding""",
    "Holt squad responding": "Holt heavy rescue responding",
    "Garvey truck unavailable": """
        Garvey to Division 4, our truck is out of service, we are unable to respond
        Garvey cannot respond
        Garvey truck can't make it
        Garvey truck is not available
        Division 4, Garvey will not be able to send the truck
        Garvey won't be responding, we have no crew
        Garvey, negative, we can't staff the truck
        Garvey truck is tied up on another call
        Garvey truck is responding to another call and cannot come
        Garvey is going to have to pass on this one
        Garvey truck responding, correction, unable to respond
        Garvey truck responding, sorry, Garvey truck is out of service
        we do not have the manpower for the Garvey truck
        Garvey's ladder broke down, returning
        Garvey truck is not responding
        Garvey does not have a truck available
        Garvey has no truck available
        Garvey truck is unable to fill the box
        Garvey truck is down
        Garvey truck no longer responding, we broke down
        Garvey truck has had an accident and cannot continue
        Garvey we don't have a crew for the truck""",
    "Birch Lake engine acknowledged": """
        Birch Lake Fire acknowledges the page
        Birch Lake, message received
        Birch Lake engine will be responding shortly
        Birch Lake copies, we'll have an engine en route in two minutes""",
    "Birch Lake engine staged": """
        Division 4, Birch Lake engine is in staging
        Birch Lake engine arriving at staging
        Birch Lake engine on scene, staging at the school
        Birch Lake engine staged""",
    "Birch Lake engine on_scene": """
        Birch Lake engine on location
        Birch Lake engine has arrived
        Birch Lake engine leaving staging, now on scene
        Birch Lake engine is at the scene""",
    "Ivanhoe engine at_quarters": """
        Ivanhoe engine is in quarters at Alder station one
        Ivanhoe engine on scene at Alder station 1
        Ivanhoe engine has arrived at your station
        Ivanhoe engine is at Alder station one""",
    "Birch Lake engine released": """
        Birch Lake engine released and returning to Birch Lake
        Alder Command to Division 4, release the Birch Lake engine
        Birch Lake engine is clear of the scene, heading home
        Alder Command to Division 4, Birch Lake engine can return
        Birch Lake engine returning to quarters""",
    "Holt squad responding; Holt Harbor ambulance responding": """
        Division 4, Holt squad and Holt Harbor ambulance both responding
        Holt squad responding, Holt Harbor ambulance responding
        responding are the Holt squad and the Holt Harbor ambulance""",
    "Birch Lake engine responding; Garvey truck unavailable": """
        Birch Lake engine is responding but Garvey truck is not available
        birch lake engine responding garvey truck unable to respond""",
    "Garvey truck unavailable; Dunmore engine responding": """
        Garvey truck cannot respond, Dunmore engine is responding
        garvey truck is not available dunmore engine responding""",
}


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


@pytest.mark.parametrize(
    ("words", "meant"), [(w, m) for m, all in SAID.items() for w in lines(all)]
)
def test_a_report_is_understood(fire, words, meant):
    events = fire.radio(words)
    assert events.statuses == meant.split("; ")
    assert not {"unsure", "not_due", "requested", "amended"} & set(events.names)


@pytest.mark.parametrize(
    "words",
    lines("""
        Division 4 to Dunmore, is your engine responding
        Dunmore from Division 4, engine responding?
        Is the Dunmore engine responding
        Division 4, is Garvey truck en route yet
        Dunmore engine, are you responding
        Dunmore engine responding?
        has the Garvey truck arrived
        can you confirm Garvey truck is responding
        let me know when the Garvey truck is on scene
        if Garvey truck is unavailable we will take Linden
        Garvey truck is not on scene
        Garvey truck is not responding yet
        Garvey truck has not arrived
        Garvey truck will be on scene in five minutes
        Garvey truck should be responding
        Garvey truck is not out of service
        Garvey truck responding, disregard
        Juno to Division 4, radio check
        Garvey Fire to MABAS Division 4
        Garvey truck, do you copy
        message received
        Division 3, Birch Lake engine responding
        Birch Lake engine responding to Ridgeway
        Northbrook engine responding to Glenview
        Quincy engine on scene
        Alder engine on scene, heavy smoke showing
        Alder Command to Division 4, we will not need a second alarm
        Alder Command to Division 4, we may need a second alarm
        Alder Command to Division 4, no second alarm at this time
        Division 4 to Alder Command, do you want a second alarm
        Alder Command, do you need a second alarm?
        Alder Command to Division 4, do not strike out the box yet
        Alder Command, has the box been struck out
        Alder Command to Division 4, we will be striking out the box shortly
        Alder Command to Division 4, fire on the second floor, two lines in operation
        Alder Command to Division 4, hold the box, no upgrade
        Garvey truck is down the street
        the hydrant by Garvey truck is out of service
        the elevator is out of service, Dunmore engine take the stairs
        Dunmore engine to Command, the patient is not responding
        Holt squad is unable to copy, say again
        Garvey truck returning to staging
        Dunmore engine returning to the scene after refilling
        was that Holt or Holt Harbor responding
        units responding use the oxbow entrance
        Alder Command, there was a lightning strike out back by the garage
        Alder Command, have the trucks go to the rear
        Engine five is returning to quarters
        Dispatch, ambulance two is en route to the hospital
        the box is in"""),
)
def test_talk_that_reports_nothing_changes_nothing(fire, words):
    assert fire.radio(words).names == []


@pytest.mark.parametrize(
    "words",
    lines("""
        Division 4, engine responding
        Northbrook engine responding to Alder
        Birch Lake Park engine responding
        Lake engine responding
        Alder Command, all companies in staging are released
        Alder Command, cancel all companies not on scene
        Garvey can only send one truck
        Alder Command to Division 4, looks like this one is good for the third alarm tonight
        correction, that was the Holt squad responding, not Garvey
        Alder Command to Division 4, cancel the Garvey truck
        Alder Command to Division 4, give me a second
        Garvey truck is available
        Garvey to Division 4, our truck is able to respond
        Garvey truck responding, out of service
        Alder Command to Division 4, Garvey truck is not responding"""),
)
def test_doubt_is_a_question_and_not_an_action(fire, words):
    assert fire.radio(words).names == ["unsure"]


def test_a_question_offers_the_likely_readings(fire):
    fire.radio("Division 4, engine responding")
    assert fire.press("Dunmore engine responding").statuses == ["Dunmore engine responding"]


@pytest.mark.parametrize("name", ["Holt on the Lake", "holt on the lakes", "Holt Harbor"])
def test_a_name_inside_a_name_is_not_the_shorter_one(fire, name):
    events = fire.radio(f"{name} squad responding")
    assert events.statuses == []
    assert events.one("not_due")["department"] != "Holt"


def test_a_unit_number_once_heard_is_enough(fire):
    fire.radio("Dunmore engine forty three eleven responding")
    assert fire.radio("Engine 4311 on scene").statuses == ["Dunmore engine on_scene"]


def test_filling_in_for_a_company_says_nothing_of_that_company(fire):
    fire.radio("Garvey truck unavailable")
    events = fire.radio("Linden truck responding, filling in for the Garvey truck")
    assert events.statuses == ["Linden truck responding"]


def test_in_lake_county_a_squad_is_an_ambulance(center):
    lake = center("lake-county")
    lake.out()
    assert lake.radio("Mentor Fire, Holt Harbor squad responding").statuses == [
        "Holt Harbor ambulance responding"
    ]
    assert lake.radio("Holt rescue responding").statuses == ["Holt squad responding"]


def test_command_releases_everyone_at_once(fire):
    assert len(fire.radio("Alder Command to Division 4, all companies are released").statuses) == 7


def test_a_fireground_channel_gives_no_reports(fire):
    assert fire.fireground("Garvey truck responding to division 4").names == []


@pytest.mark.parametrize("words", ["Holt, Garvey truck responding", "Garvey to Holt, responding"])
def test_the_town_that_runs_the_centre_may_stand_for_it(center, tmp_path, words):
    (path := tmp_path / "own.toml").write_text(
        'extends = "lake-county"\nprimary.name = "Holt Fire"'
    )
    county = center(str(path))
    county.out()
    assert county.radio(words).statuses == ["Garvey truck responding"]


@pytest.mark.parametrize(
    "words",
    [
        "release everyone except Dunmore engine and Garvey truck",
        "all companies except the Dunmore engine and the trucks are released",
        "hold Dunmore engine and Garvey truck and release everyone else",
    ],
)
def test_companies_that_command_holds_are_not_released(fire, words):
    released = {e["department"] for e in fire.radio(f"Alder Command, {words}").named("status")}
    assert released == {"Birch Lake", "Holt", "Holt Harbor", "Wenonah", "Ivanhoe"}


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ("Command is holding Dunmore engine, Garvey truck is released", "Garvey truck released"),
        ("Alder Command, all change of quarters companies are released", "Ivanhoe engine released"),
        (
            "Alder Command, strike out the box per Chief Ames, and release Garvey truck",
            "Garvey truck released",
        ),
    ],
)
def test_only_those_named_are_released(fire, words, meant):
    assert fire.radio(words).statuses == [meant]


def test_going_home_out_of_service_after_the_work_needs_no_fill_in(fire):
    fire.radio("Holt squad on scene")
    assert fire.radio("Holt squad returning, out of service").statuses == ["Holt squad released"]


def test_both_means_both(idle):
    idle.out("/toneout Garvey box 12")
    assert (
        idle.radio("both Oxbow ambulances responding").statuses
        == ["Oxbow ambulance responding"] * 2
    )


def test_sending_another_apparatus_is_wrong_equipment(fire):
    assert fire.radio("Holt is sending an engine instead of the squad").names == ["not_due"]
