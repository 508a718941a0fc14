"""A whole transmission, squared with what the watch made of it. No audio is involved."""

from collections import defaultdict
from dataclasses import replace
from unittest.mock import create_autospec

import numpy as np
import pytest

from engine.commands import Mayday, PossibleMayday, Report
from engine.division import Division
from engine.rules import decide
from engine.terms import RADIO, Status
from speech.hearing import UNINTELLIGIBLE, Hearing
from speech.hearing._garble import sounds_within
from speech.hearing._hearing import by_whisper
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import Hypothesis, Transcript, call_in
from speech.hearing._vocabulary import vocabulary_of
from speech.hearing._whisper.babble import unlooped
from speech.hearing._whisper.model import Decoded, Model, Scored
from speech.hearing._whisper.passes import Passes
from tests.speech.hearing.support import FIRE

DOUBT, CALL = PossibleMayday("IFERN", "meeting, meeting"), Mayday("IFERN", "Mayday, mayday")
REPORT = Report("Juniper", None, Status.RESPONDING)


def test_the_watchs_doubt_becomes_an_alert_when_the_whole_reading_has_a_call():
    words = "Mayday(?), mayday, the ceiling came down."
    assert Hearing(words, (DOUBT,)).after(DOUBT).commands == (Mayday("IFERN", words),)


def test_a_call_is_the_word_twice_in_any_spelling_that_is_nothing_else():
    assert all(map(call_in, ("Mayday, may day", "May they, may they!", "Maiday maydey")))
    assert not any(map(call_in, ("May they go?", "Maybe, maybe", "May Dave, may Dave", "Mayday")))


def test_the_dispatchers_are_not_sent_to_listen_twice():
    assert Hearing("Meeting, meeting.", (DOUBT, REPORT)).after(DOUBT).commands == (REPORT,)
    assert Hearing("Mayday", (CALL,)).with_doubt(DOUBT).commands == (CALL,)


def test_an_early_alert_gets_its_words_however_they_came_out_and_no_report_rides_on_it():
    assert Hearing("my day", (REPORT,)).after(CALL).commands == (Mayday("IFERN", "my day"),)


def test_the_watchs_doubt_becomes_an_alert_when_the_words_tell_of_a_firefighter_in_trouble():
    words = "Me day, me day, we are out of air."
    heard = Hearing(words, peril=True).with_doubt(PossibleMayday("IFERN", words))
    assert heard.after(DOUBT).commands == (Mayday("IFERN", words),)


def commands_of(words, scored=None, opening=-14.0, situation=FIRE, alone=None):
    """`opening` is how well "Mayday" scores as the first word. `alone` has the scores of
    first words when only the start is heard.
    """
    passes = create_autospec(Passes, instance=True)
    transcript = Transcript((Hypothesis(scored or words),))
    passes.text, passes.weighed.return_value = transcript.text, transcript
    passes.__bool__.return_value, passes.read_in_our_words.return_value = True, False
    passes.looks_at_the_opening.return_value = [defaultdict(lambda: -20.0, alone or {})]
    passes.words.return_value, passes.opening_with.return_value = words, opening
    return by_whisper(passes, Meanings(situation, "IFERN"), None, False, False).commands


def test_trouble_in_the_logs_words_reaches_the_dispatchers_though_another_reading_won():
    words = "I fell(?) through the floor"
    assert commands_of(words, "I sell through the door") == (PossibleMayday("IFERN", words),)


def test_a_garbled_report_is_shown_with_buttons_if_only_the_best_reading_names_the_company():
    (unread,) = commands_of("June at ten, rigorous funding", "Juniper tender rigorous funding")
    assert unread.text == "June at ten, rigorous funding"
    assert unread.readings[0].command == "/unit Juniper tender responding"


@pytest.mark.parametrize(
    ("words", "opening", "kinds"),
    [
        ("Today, Juniper tender, I fell through the floor.", -8, [Mayday]),
        ("Today, Juniper tender, I fell through the floor.", -14, [PossibleMayday]),
        ("Hey there, I sell to the door.", -5, [PossibleMayday]),
        ("Hey there, I sell to the door.", -8, []),
        ("Mayday training is at ten.", -2, []),
    ],
)
def test_a_first_word_that_scores_as_mayday_counts_however_it_was_written(words, opening, kinds):
    commands = commands_of(words, opening=opening)
    assert [type(c) for c in commands if isinstance(c, Mayday | PossibleMayday)] == kinds


@pytest.mark.parametrize(
    ("alone", "kind"),
    [
        ({"Mayday": -2.0, "Maybe": -1.0}, Mayday),
        ({"Mayday": -4.0, "Maybe": -0.2}, PossibleMayday),
        ({"Mayday": -4.0, "Medic": -6.0}, PossibleMayday),
        ({"Mayday": -4.9}, PossibleMayday),
    ],
)
def test_a_lone_call_is_clear_if_it_fits_well_and_no_word_like_it_fits_far_better(alone, kind):
    assert list(map(type, commands_of("Hey there, it's Jimmy.", None, -5, alone=alone))) == [kind]


@pytest.mark.parametrize(
    ("before", "seconds", "words", "kinds"),
    [
        (DOUBT, 5, "I am pinned.", [Mayday]),
        (DOUBT, 5, "Go ahead with your message.", []),
        (DOUBT, 60, "I am pinned.", [PossibleMayday]),
        (PossibleMayday("Red", "meeting, meeting"), 5, "I am pinned.", [PossibleMayday]),
        (PossibleMayday("IFERN", "go ahead", doubled=True), 5, "I am pinned.", [PossibleMayday]),
        (PossibleMayday("IFERN", "I am hurt."), 5, "I am pinned.", [PossibleMayday]),
    ],
)
def test_trouble_told_just_after_a_doubtful_call_raises_it(before, seconds, words, kinds):
    then = 1_750_000_000.0
    board, _ = decide(FIRE.board, before, RADIO, then, Division(FIRE.profile, FIRE.binder))
    commands = commands_of(words, situation=replace(FIRE, board=board, now=then + seconds))
    assert [type(c) for c in commands if isinstance(c, Mayday | PossibleMayday)] == kinds


@pytest.mark.parametrize(
    ("avg_logprob", "text", "logged"),
    [
        (-1.1, "10-4, we're there now.", False),
        (-0.4, "10-4, we're there now.", True),
        (-1.1, "10-4, we're leaving now.", True),
        (-0.1, "O" + "o" * 40, False),
    ],
)
def test_a_drone_or_a_guess_in_the_prompts_words_is_not_logged(avg_logprob, text, logged):
    model = create_autospec(Model, instance=True)
    model.voice.return_value = np.ones(60, np.float32)
    model.decode.return_value = [Decoded(text, avg_logprob, 0.0)]
    model.score.side_effect = lambda *call: [Scored(-1.0, 1, ())] * len(call[-1])
    passes = Passes(
        model, np.zeros(32_000, np.float32), vocabulary_of(FIRE), Meanings(FIRE, "IFERN")
    )
    passes.read_plainly()
    assert passes.weighed().text == (text if logged else UNINTELLIGIBLE)


@pytest.mark.parametrize(
    ("channel", "text", "avg_logprob", "decodings"),
    [
        ("IFERN", "The owner has claimed the beagle. Shelter clear.", -0.2, 1),
        ("IFERN", "Juniper tender is responding.", -0.2, 1),
        ("IFERN", "June a per tender is responding.", -0.2, 3),
        ("IFERN", "Efficient floor, keep sharp.", -0.9, 2),
        ("Red", "June a per tender is responding.", -0.9, 1),
    ],
)
def test_only_a_doubt_about_our_business_costs_more_decoding(channel, text, avg_logprob, decodings):
    def score(_samples, _window, _prompt, texts):
        return [Scored(-1.0 if each == text else -30.0, 9, ()) for each in texts]

    model, meanings = create_autospec(Model, instance=True), Meanings(FIRE, channel)
    model.voice.return_value, model.score.side_effect = np.ones(60, np.float32), score
    model.decode.return_value = [Decoded(text, avg_logprob, 0.0)]
    passes = Passes(model, np.zeros(32_000, np.float32), vocabulary_of(FIRE), meanings)
    assert by_whisper(passes, meanings, None, False, False).text == text
    assert model.decode.call_count == decodings


def test_a_call_sign_from_the_prompt_is_logged_only_if_it_is_heard_without_it():
    model = create_autospec(Model, instance=True)
    model.voice.return_value = np.ones(60, np.float32)
    readings = "Car 12, available.", "Marlow, available."
    model.decode.side_effect = [[Decoded(text, -0.6, 0.0)] for text in readings]
    passes = Passes(model, np.zeros(32_000, np.float32), vocabulary_of(FIRE), Meanings(FIRE, "Red"))
    passes.read_plainly()
    assert passes.text == "Marlow, available."


def test_a_loop_does_not_hide_what_is_said_after_it():
    model, voice = create_autospec(Model, instance=True), np.ones(320, np.float32)
    voice[150:170] = 0
    model.voice.return_value = voice
    readings = "Great man, " * 30, "Breaker, breaker.", "There is a fire in the galley."
    model.decode.side_effect = [[Decoded(text, -0.3, 0.0)] for text in readings]
    audio = np.zeros(320 * 512, np.float32)
    passes = Passes(model, audio, vocabulary_of(FIRE), Meanings(FIRE, "Red"))
    passes.read_plainly()
    assert passes.text == "Breaker, breaker. There is a fire in the galley."


def test_nor_does_a_skip_to_the_end():
    model, voice = create_autospec(Model, instance=True), np.ones(320, np.float32)
    voice[150:170] = 0
    model.voice.return_value = voice
    readings = "Command is requesting", "Command is requesting box 15", "for a barn fire."
    model.decode.side_effect = [[Decoded(text, -0.3, 0.0)] for text in readings]
    audio = np.zeros(320 * 512, np.float32)
    passes = Passes(model, audio, vocabulary_of(FIRE), Meanings(FIRE, "Red"))
    passes.read_plainly()
    assert passes.text == "Command is requesting box 15 for a barn fire."


def weighed_with(plain, forced, scores):
    """The commands when the plain and prompted passes agree. Other texts fit very badly."""

    def decode(_samples, _window, _prompt, search):
        return [Decoded(forced if search.only else plain, -0.5, 0.0)]

    model, meanings = create_autospec(Model, instance=True), Meanings(FIRE, "IFERN")
    model.voice.return_value, model.decode.side_effect = np.ones(60, np.float32), decode
    model.score.side_effect = lambda *call: [Scored(scores.get(t, -40.0), 9, ()) for t in call[-1]]
    passes = Passes(model, np.zeros(32_000, np.float32), vocabulary_of(FIRE), meanings)
    return by_whisper(passes, meanings, None, False, False)


def test_a_reading_that_was_held_to_our_words_mends_one_place_and_loses_nothing_after_it():
    plain, mended = (f"Juniper {it} to Cedar Ridge, 12 Elm." for it in ("had a route", "en route"))
    hearing = weighed_with(plain, "Juniper en route to Cedar Ridge,", {plain: -20, mended: -5})
    assert (hearing.text, [type(each) for each in hearing.commands]) == (mended, [Report])


def test_a_forced_reading_is_no_action_unless_it_fits_and_beats_every_other_status():
    plain, forced = "Juniper tender is sorry.", "Juniper tender on scene."
    assert Report not in map(type, weighed_with(plain, forced, {plain: -5, forced: -15}).commands)
    scores = {plain: -20, forced: -5, "Juniper tender unavailable.": -6}
    (question,) = weighed_with(plain, forced, scores).commands
    assert [each.label for each in question.readings] == [
        "Juniper tender on scene",
        "Juniper tender unavailable",
    ]


def test_a_status_that_nobody_read_is_weighed_against_the_wording_most_like_what_was():
    words = "Juniper tender is on {}."
    scores = {
        words.format(it): fit for it, fit in (("the 8th", -9), ("scene", -7), ("the way", -2))
    }
    (report,) = weighed_with(words.format("the 8th"), words.format("scene"), scores).commands
    assert report.status == Status.RESPONDING


def test_a_name_is_heard_without_the_prompt_if_it_is_only_spelt_otherwise():
    assert sounds_within("Lake Emory", "Lake Emery Squad and Route.")
    assert not sounds_within("Lake Ellery", "Lake Emery Squad and Route.")
    assert not sounds_within("Marlow", "Harlow engine responding.")
    assert not sounds_within("East Tamarack", "Tamarack")


def test_a_request_does_not_lose_its_address_to_a_forced_reading_that_fits_better_without_it():
    words = "Cedar Ridge Command is requesting {} 35 to the second alarm level for a structure fire"
    plain, mended = (f"{words.format(it)} at 12 Quarry Road." for it in ("off", "box"))
    forced = f"{words.format('box')}."
    (request,) = weighed_with(plain, forced, {plain: -20, mended: -9, forced: -2}).commands
    assert request.details.location == "12 Quarry Road"


def test_a_reading_that_stops_short_does_not_win_by_leaving_out_the_hard_words():
    plain, ours = (f"Division 4, {it} engine is returning." for it in ("stone eek", "Stony Creek"))
    hearing = weighed_with(plain, "Division 4.", {plain: -20, ours: -8, "Division 4.": -1})
    assert hearing.text == ours


@pytest.mark.parametrize(
    ("guesses", "alert", "logged"),
    [
        (1, False, "Go(?) to the back door."),
        (5, False, UNINTELLIGIBLE),
        (5, True, "Go(?) to(?) the(?) back(?) door(?)."),
    ],
)
def test_a_line_of_nothing_but_guesses_is_logged_only_in_an_alert(guesses, alert, logged):
    model = create_autospec(Model, instance=True)
    model.voice.return_value = np.ones(60, np.float32)
    model.decode.return_value = [Decoded("Go to the back door.", -0.9, 0.0)]
    model.score.return_value = [Scored(-20, 6, ((-4,),) * guesses + ((-0.1,),) * (5 - guesses))]
    audio = np.zeros(32_000, np.float32)
    passes = Passes(model, audio, vocabulary_of(FIRE), Meanings(FIRE, "Red"))
    passes.read_plainly()
    assert passes.words(best=False, alert=alert) == logged


def test_a_loop_is_cut_short_but_words_after_a_repeated_phrase_are_kept():
    assert unlooped("Copy, " + "go on, " * 9 + "go") == "Copy, go on, [unintelligible]"
    assert unlooped("go, " * 6 + "the roof is sagging") == "go, go, go, the roof is sagging"
