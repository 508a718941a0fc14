"""From rival readings to an action, a question or nothing. No audio is involved."""

import pytest

from bench.hearing.divisions import divisions
from bench.hearing.scoring import situation_of
from engine import commands as cmd
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import Hypothesis, Transcript
from speech.hearing._verdict import MARGIN, verdict
from tests.speech.hearing.support import FIRE, IDLE, after

CLOSE, FAR = MARGIN - 0.5, MARGIN + 3
JUNIPER = "Juniper tender responding"
REQUEST = "Millbrook Command requesting box 21 to the {} alarm"


def judge(best, *rivals, situation=FIRE, cross_entropy=1.0, paused=False, guesses=(), suggested=()):
    hypotheses = (Hypothesis(best), *(Hypothesis(*rival) for rival in rivals))
    return verdict(
        Transcript(hypotheses, cross_entropy, paused, frozenset(guesses), frozenset(suggested)),
        Meanings(situation, "IFERN"),
    )


def buttons(result):
    (question,) = [command for command in result.commands if isinstance(command, cmd.Unsure)]
    return [reading.command for reading in question.readings]


def kinds(result):
    return [type(command) for command in result.commands]


def test_a_clear_margin_is_acted_on():
    result = judge(JUNIPER, ("Copper Falls tender responding", FAR))
    assert (result.text, kinds(result), result.settled) == (JUNIPER, [cmd.Report], True)


@pytest.mark.parametrize(
    ("rival", "others"),
    [
        ("Copper Falls tender responding", ["/unit Copper Falls tender responding"]),
        ("Juniper tender not responding", ["/unit Juniper tender unavailable"]),
        ("Is Juniper tender responding", []),
    ],
)
def test_a_close_rival_makes_it_a_question_with_the_likeliest_reading_first(rival, others):
    result = judge(JUNIPER, (rival, CLOSE))
    assert (kinds(result), result.settled) == ([cmd.Unsure], False)
    assert buttons(result) == ["/unit Juniper tender responding", *others]


def test_another_town_needs_a_wider_margin_than_another_status():
    assert kinds(judge(JUNIPER, ("Copper Falls tender responding", 5))) == [cmd.Unsure]
    assert kinds(judge(JUNIPER, ("Juniper tender on scene", 5))) == [cmd.Report]


def test_a_town_that_only_the_prompt_brought_out_needs_a_wider_margin_still():
    rival = ("Copper Falls tender responding", 8)
    assert kinds(judge(JUNIPER, rival)) == [cmd.Report]
    assert kinds(judge(JUNIPER, rival, suggested=["Juniper"])) == [cmd.Unsure]
    assert kinds(judge(JUNIPER, ("Juniper tender on scene", 8), suggested=["Juniper"])) == [
        cmd.Report
    ]


def test_a_status_after_and_may_be_the_end_of_a_question():
    assert kinds(judge("Juniper tender and released")) == [cmd.Unsure]


def test_a_company_is_not_put_in_quarters_by_a_lost_ending():
    result = judge("Juniper tender is returned", ("Juniper tender is returning", FAR))
    assert kinds(result) == [cmd.Unsure]
    assert kinds(judge("Juniper tender is returning", ("Juniper tender is returned", FAR))) == [
        cmd.Report
    ]


def test_other_words_for_the_same_change_are_no_rival():
    rivals = ("Juniper tanker en route", 0.1), ("Juniper is responding to Cedar Ridge", 0.2)
    assert kinds(judge(JUNIPER, *rivals)) == [cmd.Report]


def test_doubt_about_what_changes_nothing_asks_nothing():
    answered = after(
        "Division 4 to all locals, Cedar Ridge is requesting box 35 to the box alarm level", JUNIPER
    )
    assert cmd.Unsure not in kinds(judge(JUNIPER, (f"Is {JUNIPER}", 0.1), situation=answered))


def test_one_doubtful_company_does_not_lose_the_other():
    both = "Oakdale ambulance and {} tender responding"
    result = judge(both.format("Juniper"), (both.format("Copper Falls"), CLOSE))
    assert result.commands[0].department == "Oakdale"
    assert len(buttons(result)) == 2


def test_words_that_were_forced_on_the_audio_are_asked_about():
    assert kinds(judge(JUNIPER, cross_entropy=5.5)) == [cmd.Unsure]


def test_nonsense_is_asked_about_only_when_a_report_is_nearly_as_likely():
    assert kinds(judge("June a pretender is pondering", (JUNIPER, 0.5))) == [cmd.Unsure]
    assert kinds(judge("The unit per tenant is wondering", (JUNIPER, FAR))) == []


@pytest.mark.parametrize(
    ("heard", "ours"),
    [
        ("Juniper tender risk funding", JUNIPER),
        ("Juniper tender is in Beijing", "Juniper tender is in staging"),
        ("Juniper tender is on rotation", "Juniper tender is on location"),
    ],
)
def test_nonsense_that_sounds_like_a_report_is_that_report_unless_it_fits_far_better(heard, ours):
    assert kinds(judge(heard, (ours, 3))) == [cmd.Report]
    assert cmd.Report not in kinds(judge(heard, (ours, 12)))


@pytest.mark.parametrize(
    ("heard", "ours"),
    [
        ("Juniper tender, respond to Millbrook", "Juniper tender, responding to Millbrook"),
        ("Juniper tender is refuelling", "Juniper tender is responding"),
        ("Is Juniper tender risk funding", JUNIPER),
        ("Hooper tender responding", JUNIPER),
    ],
)
def test_an_order_a_question_or_other_words_are_no_garble_of_a_report(heard, ours):
    assert cmd.Report not in kinds(judge(heard, (ours, 3)))


def test_a_status_that_is_unlike_the_garble_must_fit_better_than_it():
    rival = ("Juniper tender is on location", 1)
    assert kinds(judge("Juniper tender is on the 8th", rival)) == [cmd.Unsure]


def test_a_garble_between_two_statuses_is_asked_about():
    rivals = (JUNIPER, 3), ("Juniper tender returning", 4)
    assert buttons(judge("Juniper tender risk funding", *rivals)) == [
        "/unit Juniper tender responding",
        "/unit Juniper tender released",
    ]


def test_a_box_on_no_card_is_a_weaker_rival_than_one_on_a_card():
    idle, words = situation_of(divisions()["hard"], None), "Okanee Command requesting box {}"
    assert kinds(judge(words.format(15), (words.format(16), 2), situation=idle)) == [cmd.Request]
    assert kinds(judge(words.format(15), (words.format(50), 2), situation=idle)) == [cmd.Unsure]


def test_an_acknowledgement_that_was_only_guessed_at_is_asked_about():
    words = "10-4, Juniper tender, 5N, reach."
    assert kinds(judge(words)) == [cmd.Report]
    assert kinds(judge(words, guesses={"10-4,"})) == [cmd.Unsure]


def test_a_doubtful_level_is_asked_about_but_a_doubtful_address_is_not():
    second, third = REQUEST.format("second"), REQUEST.format("third")
    assert buttons(judge(second, (third, CLOSE), situation=IDLE)) == [
        "/toneout Millbrook box 21, level 2",
        "/toneout Millbrook box 21, level 3",
    ]
    result = judge(f"{second} at 15 Elm Street", (f"{second} at 50 Elm Street", 0), situation=IDLE)
    assert kinds(result) == [cmd.Request]


def test_a_request_with_no_level_is_asked_about_if_one_may_have_been_garbled():
    garbled = "Millbrook Command requesting box 21 for the alarm"
    result = judge(garbled, (REQUEST.format("third"), FAR), situation=IDLE)
    assert buttons(result) == ["/toneout Millbrook box 21", "/toneout Millbrook box 21, level 3"]


@pytest.mark.parametrize(
    ("ending", "kind"),
    [
        ("to divert alarm", cmd.Unsure),
        ("to the word along level", cmd.Unsure),
        ("to the box alarm", cmd.Request),
        ("for a barn fire", cmd.Request),
    ],
)
def test_what_is_left_of_a_level_is_asked_about_however_badly_each_level_fits(ending, kind):
    words = f"Millbrook Command requesting box 21 {ending}"
    assert kinds(judge(words, (REQUEST.format("third"), 20), situation=IDLE)) == [kind]


def test_a_request_that_plainly_has_no_level_stands_after_a_second_look():
    result = judge("Millbrook Command requesting box 21", situation=IDLE)
    assert (kinds(result), result.settled) == ([cmd.Request], False)


def test_a_report_that_names_only_a_town_gets_a_second_look_and_needs_a_wide_margin():
    bare, rival = "Juniper is on scene", ("Our snooper is on scene", FAR)
    assert (kinds(judge(bare)), judge(bare).settled) == ([cmd.Report], False)
    assert kinds(judge(bare, rival)) == [cmd.Unsure]
    assert kinds(judge("Juniper tender is on scene", rival)) == [cmd.Report]


def test_a_town_on_no_card_is_a_stronger_rival_than_nonsense():
    assert kinds(judge(JUNIPER, ("Juniper tender is pondering", CLOSE))) == [cmd.Report]
    assert kinds(judge(JUNIPER, ("Hooper tender responding", CLOSE))) == [cmd.Unsure]


@pytest.mark.parametrize(
    ("short", "full"),
    [
        (
            "Okanee Command requesting box 50, box alarm",
            "Okanee Command requesting box 15, box alarm",
        ),
        ("Marlow engine responding", "Marlow Heights engine responding"),
    ],
)
def test_a_sound_that_hiss_may_have_taken_is_asked_about_but_one_that_was_heard_stands(short, full):
    binder = divisions()["hard"]
    situation = situation_of(binder, None if "box" in short else binder.cards[0])
    assert kinds(judge(short, (full, FAR - 1), situation=situation)) == [cmd.Unsure]
    assert cmd.Unsure not in kinds(judge(full, (short, FAR - 1), situation=situation))


def test_a_town_not_due_whose_name_is_part_of_one_that_is_due_is_always_asked_about():
    binder = divisions()["hard"]
    result = judge("Tamarack truck responding", situation=situation_of(binder, binder.cards[0]))
    assert buttons(result) == [
        "/unit Tamarack truck responding",
        "/unit East Tamarack truck responding",
    ]


def test_a_doubtful_announcement_explains_its_tones_and_offers_to_follow_it():
    words = "Division 4 to all locals, Millbrook is requesting box 21 to the {} alarm level"
    result = judge(words.format("second"), (words.format("third"), CLOSE), situation=IDLE)
    assert kinds(result) == [cmd.OtherAnnouncement, cmd.Unsure]
    assert buttons(result)[0] == "/follow Millbrook box 21, level 2"


def test_a_call_that_is_the_best_reading_goes_to_everyone_however_near_its_rival():
    assert kinds(judge("Mayday, Mayday, Mayday", ("my day, my day, my day", 0.1))) == [cmd.Mayday]


def test_one_word_that_may_be_mayday_pages_only_the_dispatchers():
    assert kinds(judge("we have a Mayday", ("we have a Monday", FAR))) == [cmd.Mayday]
    assert kinds(judge("we have a Mayday", ("we have a Monday", 1))) == [cmd.PossibleMayday]


def test_a_call_that_is_not_the_best_reading_is_only_worth_a_listen():
    call = "Mayday, Mayday, Mayday"
    assert kinds(judge("medic, medic, medic", (call, 0.5))) == [cmd.PossibleMayday]
    assert kinds(judge("medic, medic, medic", (call, FAR))) == []


def test_a_company_that_is_due_must_beat_another_town_widely():
    binder = divisions()["hard"]
    rival, fire = ("Kenwood engine responding", MARGIN), situation_of(binder, binder.cards[0])
    assert kinds(judge("Kenwick engine responding", rival, situation=fire)) == [cmd.Unsure]


def test_a_pause_between_two_companies_may_be_two_stations():
    words = "Division 4 from Juniper tender. Oakdale ambulance on scene."
    result = judge(words, paused=True)
    reports = [command for command in result.commands if isinstance(command, cmd.Report)]
    assert [report.department for report in reports] == ["Oakdale"]


@pytest.mark.parametrize(
    "words",
    [
        "Juniper tender and Oakdale ambulance, both on scene.",
        "Juniper tender responding. Oakdale ambulance on scene.",
    ],
)
def test_a_pause_does_not_part_companies_that_are_each_spoken_for(words):
    assert kinds(judge(words, paused=True)) == [cmd.Report, cmd.Report]


def test_a_name_that_opens_a_transmission_may_have_lost_its_first_word_to_a_late_key():
    binder = divisions()["hard"]
    board = situation_of(binder, binder.cards[0])
    both = after("Division 4 to all locals, Okanee requests box 15, second alarm", situation=board)
    assert cmd.Report not in kinds(judge("Tamarack truck responding", situation=both))
    assert kinds(judge("Division 4, Tamarack truck responding", situation=both)) == [cmd.Report]


def test_a_name_that_is_only_like_ours_counts_only_if_ours_fits_the_audio_too():
    heard, ours = "Upper Falls tender responding", "Copper Falls tender responding"
    assert kinds(judge(heard, (ours, 1))) == [cmd.Report]
    assert buttons(judge(heard, (ours, FAR))) == ["/unit Copper Falls tender responding"]


def test_a_guessed_word_between_a_company_and_its_status_makes_it_a_question():
    words = "Juniper tender orange en route"
    assert kinds(judge(words, guesses={"orange"})) == [cmd.Unsure]
    assert kinds(judge("Okay Juniper tender en route", guesses={"Okay"})) == [cmd.Report]


def test_are_you_en_route_is_no_report_as_whisper_spells_it():
    assert kinds(judge("Juniper tender on U.N. route")) == []


def test_a_due_company_that_seems_to_say_nonsense_more_likely_gave_its_status():
    nonsense = "Juniper tender Henruth"
    assert kinds(judge(nonsense, ("Juniper tender en route", 1))) == [cmd.Report]
    assert kinds(judge(f"{nonsense}?", ("Juniper tender en route", 1))) == [cmd.Unsure]


def test_words_that_fit_badly_need_a_wider_margin():
    rival = ("Juniper tender on scene", MARGIN + 1)
    assert kinds(judge(JUNIPER, rival, cross_entropy=1)) == [cmd.Report]
    assert kinds(judge(JUNIPER, rival, cross_entropy=3.8)) == [cmd.Unsure]


def test_a_question_that_lost_its_first_word_is_no_report():
    assert cmd.Report not in kinds(judge("Juniper tender arrive in staging"))
    assert cmd.Report not in kinds(judge("Division 4, Juniper tender be on scene"))
    assert kinds(judge("Division 4, be advised Juniper tender arrived in staging")) == [cmd.Report]
    assert cmd.Report not in kinds(judge("Juniper tender been released"))
    assert kinds(judge("Juniper tender has just been released")) == [cmd.Report]
    assert kinds(judge("Cedar Ridge Command, Juniper tender can be released")) == [cmd.Report]


def test_a_strike_out_always_gets_a_close_look_and_must_beat_even_nonsense_widely():
    order = "Cedar Ridge Command, strike out the box"
    assert (kinds(judge(order)), judge(order).settled) == ([cmd.StrikeOut], False)
    assert kinds(judge(order, ("Cedar Ridge Command, try cow the fox", CLOSE))) == [cmd.Unsure]


def test_box_50_is_asked_about_even_if_box_15_would_not_say_whose():
    idle = situation_of(divisions()["hard"], None)
    words = "Division 4, requesting box {}, second alarm"
    assert kinds(judge(words.format(50), situation=idle)) == [cmd.Request]
    assert kinds(judge(words.format(50), (words.format(15), 5), situation=idle)) == [cmd.Unsure]


def test_an_announced_box_50_is_asked_about_as_a_requested_one_is():
    idle = situation_of(divisions()["hard"], None)
    words = "Division 4 to all locals, Okanee is requesting box number {}, second alarm"
    assert cmd.Unsure in kinds(judge(words.format(50), (words.format(15), 5), situation=idle))


@pytest.mark.parametrize(
    ("words", "kind", "behind", "asks"),
    [
        ("Command. Strike out box 35.", cmd.StrikeOut, 1, False),
        ("Command. I need an ambulance.", cmd.Request, 1, False),
        ("Command, all companies are released.", cmd.Report, CLOSE, True),
        ("Command, all companies are released.", cmd.Report, MARGIN + 0.5, False),
    ],
)
def test_commands_name_misheard_is_no_denial_and_no_bar_to_a_proposal(words, kind, behind, asks):
    result = judge(f"Division 4, Cedar Ridge {words}", (f"Division 4, no Bridge {words}", behind))
    assert kinds(result) == [cmd.Unsure if asks else kind]


def test_a_denial_beside_commands_name_misheard_still_asks():
    rival = "Division 4, no Bridge Command. Do not strike out box 35."
    result = judge("Division 4, Cedar Ridge Command. Strike out box 35.", (rival, CLOSE))
    assert kinds(result) == [cmd.Unsure]
