"""Synthetic radio audio, and some human speech, through the real models."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bench.hearing.channels import through
from cards.model import Binder, Streets
from engine import commands as cmd
from engine import events as ev
from engine.division import Division
from engine.rules import decide
from engine.terms import RADIO, Status
from radio.audio import RATE, sequence, silence
from radio.recordings import AudioFile
from radio.simulate import hiss, over_the_air
from rig.audio import read, say
from speech.hearing import UNINTELLIGIBLE, Ears
from speech.hearing._hearing import _ENOUGH_WITH_PERIL, _WORTH_A_LISTEN
from speech.hearing._meaning import Meanings
from speech.hearing._vocabulary import vocabulary_of
from speech.hearing._whisper import babble
from speech.hearing._whisper.model import Model
from speech.hearing._whisper.passes import Passes
from speech.understanding import understand
from tests.radio.support import RECORDINGS, transmissions
from tests.radio.support import hear as receive
from tests.speech.hearing.support import FIRE, IDLE, VOSK, WHISPER, spoken

PROMPTS = Path("/usr/share/asterisk/sounds/en_US_f_Allison")
CALL = "Mayday, mayday, mayday, firefighter down in the basement."
OTHER_TALK = (
    "Division 4 to Stony Creek, is your engine responding?",
    "Cedar Ridge Command to Division 4, do not strike out the box yet.",
    "Cedar Ridge Command to Division 4, we will not need a second alarm.",
    "We may need a day crew on Monday, maybe Tuesday.",
)
REQUEST = (
    "Division 4, Millbrook Command is requesting box 21 to the second alarm level "
    "for a structure fire at 215 Washington Street."
)


@pytest.fixture(scope="module")
def ears():
    with Ears(WHISPER) as shared:
        yield shared


@pytest.fixture(scope="module")
def vosk():
    with Ears(VOSK) as shared:
        yield shared


def follow(ears, audio):
    """The turn, and how many seconds in its MAYDAY was raised."""
    turn, raised = ears.begin(FIRE), []
    for at in range(0, len(audio), RATE // 10):
        raised += [at / RATE] if ears.follow(turn, audio[at : at + RATE // 10]) else []
    return turn, raised


@pytest.mark.parametrize(
    ("words", "department", "status"),
    [
        ("Division 4, Stony Creek engine is responding.", "Stony Creek", Status.RESPONDING),
        ("Copper Falls tanker is unable to respond.", "Copper Falls", Status.UNAVAILABLE),
        ("Division 4, Westgate chief is on location.", "Westgate", Status.ON_SCENE),
        ("Division 4, Kingsley truck responding.", "Kingsley", Status.RESPONDING),  # not due
    ],
)
def test_a_report_is_heard_through_noise(ears, words, department, status):
    hearing = ears.hear(spoken(words, 15), FIRE)
    (report,) = hearing.commands
    assert department in hearing.text
    assert (report.department, report.status) == (department, status)


def test_an_address_that_was_only_guessed_at_is_doubtful(ears):
    words = "Division 4, Millbrook Command is requesting box 21 at 410 Grobbelwick Street."
    (request,) = ears.hear(spoken(words, 20), IDLE).commands
    assert request.doubtful == ("location",)


def test_a_request_that_hiss_has_spoiled_gets_no_wrong_box_or_unmarked_address(ears):
    words = "Division 4, Millbrook Command is requesting box 21 at 410 Grobbelwick Street."
    (request,) = ears.hear(spoken(words, 15), IDLE).commands
    assert (request.which.stricken, request.which.box) in {("Millbrook", "21"), ("Millbrook", None)}
    assert request.details.location is None or request.doubtful == ("location",)


def test_a_voice_that_it_cannot_follow_is_not_logged_as_counting(ears):
    audio = over_the_air(say("Juniper tender is en route.", "rms"), 25, np.random.default_rng(0))
    assert not babble.counts(ears.hear(audio, FIRE).text.replace("(?)", ""))


def read_ahead(ears, audio, situation=FIRE, spoke_again=False):
    turn = ears.begin(situation)
    ears.read_ahead(turn, audio, situation, lambda: spoke_again)
    return turn


def test_what_was_read_in_the_pause_is_not_read_again_and_is_what_it_would_have_been(ears):
    turn = read_ahead(ears, audio := spoken("Juniper tender is on scene."))
    hearing = ears.hear(audio, replace(FIRE, now=1.75e9), turn=turn)
    assert hearing is turn.ahead.hearing
    assert hearing == ears.hear(audio, FIRE)


def test_what_was_read_in_a_pause_is_dropped_if_more_is_said_or_the_board_changes(ears):
    audio, more = spoken("Juniper tender is on scene."), spoken("Oakdale ambulance is responding.")
    assert read_ahead(ears, audio, spoke_again=True).ahead is None
    both = ears.hear(np.concatenate([audio, more]), FIRE, turn=read_ahead(ears, audio))
    assert "Oakdale" in both.text
    turn = read_ahead(ears, audio, IDLE)
    assert ears.hear(audio, FIRE, turn=turn) is not turn.ahead.hearing


def test_a_call_that_is_raised_after_the_pause_was_read_is_not_lost(ears):
    turn = read_ahead(ears, audio := spoken("Juniper tender is on scene."))
    turn.raised = cmd.Mayday("IFERN", "Mayday")
    assert [type(each) for each in ears.hear(audio, FIRE, turn=turn).commands] == [cmd.Mayday]


def test_a_radio_check_is_logged_as_counting(ears):
    text = ears.hear(spoken("Radio check. 1, 2, 3, 4, 5."), FIRE).text
    assert babble.counts(text) or "two, three, four, five" in text


def test_the_log_does_not_gain_the_prompts_call_up(ears):
    words = "Division 4, Stony Creek engine is responding."
    audio = over_the_air(say(words, "rms"), 25, np.random.default_rng(0))
    assert "MABAS" not in ears.hear(audio, FIRE).text


def test_a_street_is_heard_as_the_town_spells_it_and_one_that_it_lacks_is_doubtful(ears):
    def heard(audio, *streets):
        town = replace(IDLE, binder=replace(IDLE.binder, streets=Streets(shared=streets)))
        hearing = ears.hear(audio, town)
        return hearing.text, *hearing.commands

    words = "Division 4, Millbrook Command is requesting box 21 at 410 Grobbelwick Street."
    text, request = heard(spoken(words, 20), "N Grobbelwick St", "Gravel Pit Rd")
    assert request.details.location == "410 Grobbelwick Street"
    assert "box 21" in text
    assert "Grobbelwick" in text
    _, request = heard(spoken(REQUEST), "Warrington St")
    assert (request.details.location, request.doubtful) == ("215 Washington Street", ("location",))
    assert request.likely == ("215 Warrington Street",)


def test_a_long_house_number_keeps_all_its_digits(ears):
    words = "Millbrook Command is requesting box 21 at 22709 Washington Street."
    (request,) = ears.hear(spoken(words, 15), IDLE).commands
    assert request.details.location == "22709 Washington Street"


def test_the_doubt_of_an_address_is_on_the_button_of_a_question(ears):
    words = "Millbrook requesting box 21, second alarm, third alarm, at 410 Grobbelwick Street."
    (question,) = ears.hear(spoken(words), IDLE).commands
    assert question.readings[0].command.endswith("Street(?)")


def test_a_request_is_heard_with_its_box_level_and_place(ears):
    (request,) = ears.hear(spoken(REQUEST), IDLE).commands
    assert (request.which.stricken, request.which.box, request.level) == ("Millbrook", "21", 2)
    assert "Washington Street" in request.details.location
    assert request.doubtful == ()


@pytest.mark.parametrize("words", OTHER_TALK)
def test_a_question_a_denial_or_other_talk_changes_nothing(ears, words):
    assert all(isinstance(each, cmd.Unread) for each in ears.hear(spoken(words), FIRE).commands)


@pytest.mark.parametrize(
    "words", ["Medic, medic, medic, we need a medic.", "They made it, they made it out."]
)
def test_words_that_sound_like_mayday_page_no_chief(ears, words):
    turn, _ = follow(ears, audio := spoken(words, 15))
    commands = [turn.raised, *ears.hear(audio, FIRE, turn=turn).commands]
    assert not any(isinstance(command, cmd.Mayday) for command in commands)


@pytest.mark.parametrize(("word", "voice"), [("Maybe", "awb"), ("Payday", "awb")])
def test_a_first_word_that_scores_nearly_as_well_as_mayday_pages_no_chief(ears, word, voice):
    speech = np.pad(say(f"{word}, we will check on it.", voice), (9600, 8000))
    turn, _ = follow(ears, audio := over_the_air(speech, 10, np.random.default_rng(2)))
    commands = [turn.raised, *ears.hear(audio, FIRE, "fireground", turn).commands]
    assert not any(isinstance(command, cmd.Mayday) for command in commands)


@pytest.mark.skipif(not RECORDINGS.is_dir(), reason="needs the shared recordings")
@pytest.mark.parametrize(
    ("channel", "seed"), [*(("10 dB", n) for n in (705, 722, 730, 758, 13041)), ("siren", 14001)]
)
def test_a_persons_lone_mayday_is_raised_though_it_is_written_otherwise(ears, channel, seed):
    call = read(RECORDINGS.parent / "real-radio" / "mayday" / "mob.m4a")
    (sent,) = transmissions(receive(through(call, channel, seed)))
    assert cmd.Mayday in map(type, ears.hear(sent.samples, FIRE, "fireground").commands)


def test_a_firefighters_trouble_pages_everyone_only_after_something_like_the_call(ears):
    audio, kinds = spoken("Command, we are trapped in the basement."), []
    for nominated in (False, True):
        turn = ears.begin(FIRE, "fireground")
        turn.watch.nominated = nominated
        kinds += map(
            type, ears.hear(audio, FIRE, "fireground", turn, hurried=lambda: True).commands
        )
    assert kinds == [cmd.PossibleMayday, cmd.Mayday]


@pytest.mark.parametrize(("left", "kind"), [("Day", cmd.Mayday), ("Okay", cmd.PossibleMayday)])
def test_what_a_late_key_leaves_of_the_call_is_enough_with_a_firefighters_trouble(ears, left, kind):
    audio = spoken(f"{left}, we are trapped in the basement.")
    hearing = ears.hear(audio, FIRE, "fireground", hurried=lambda: True)
    assert list(map(type, hearing.commands)) == [kind]


def test_only_mayday_scores_well_as_the_first_word(ears):
    def opening(word):
        audio, model = spoken(f"{word}, we are low on air.", 15), Model(*ears.recognisers)
        passes = Passes(model, audio, vocabulary_of(FIRE), Meanings(FIRE, "IFERN"))
        return passes.opening_with("Mayday")

    assert opening("Mayday") > _WORTH_A_LISTEN
    assert max(map(opening, ("Maybe", "Okay", "Command"))) < _ENOUGH_WITH_PERIL


def test_the_transcript_is_what_was_said_even_when_nothing_like_it_is_expected(ears):
    hearing = ears.hear(spoken("There is coffee in the kitchen for the birthday party."), FIRE)
    assert "kitchen for the birthday party" in hearing.text


def test_it_listens_with_no_cards_at_all(ears):
    hearing = ears.hear(spoken(CALL), replace(IDLE, binder=Binder()))
    assert [type(command) for command in hearing.commands] == [cmd.Mayday]


@pytest.mark.parametrize(
    ("situation", "words", "kind"),
    [
        (IDLE, REQUEST, cmd.Announcement),
        (FIRE, "Cedar Ridge Command, strike out box 35", cmd.StrikeOutAnnouncement),
    ],
    ids=["tone-out", "strike-out"],
)
def test_another_boxalarms_announcement_is_followed(ears, situation, words, kind):
    (asked,) = understand(words, situation)
    division = Division(situation.profile, situation.binder, transmitting=True)
    _, events = decide(situation.board, asked, RADIO, 1.75e9, division)
    (script,) = [event.text for event in events if isinstance(event, ev.Proposal)]
    (heard,) = ears.hear(spoken(script, 15), situation).commands
    assert isinstance(heard, kind)
    assert getattr(heard, "request", heard).which == asked.which
    assert kind is cmd.StrikeOutAnnouncement or heard.request.level == asked.level


@pytest.mark.parametrize(
    "sound",
    [
        silence(0),
        silence(2),
        hiss(4, 0, np.random.default_rng(0)),
        over_the_air(
            sequence([(1082, 1), (701, 3)]), 10, np.random.default_rng(0), squelch_tail=0.3
        ),
    ],
    ids=["empty", "silence", "hiss", "tones"],
)
def test_no_words_are_invented_where_nobody_speaks(ears, vosk, sound):
    assert ears.hear(sound, FIRE) is None
    assert vosk.hear(sound, FIRE) is None
    assert follow(ears, sound)[1] == follow(vosk, sound)[1] == []


def test_speech_that_cannot_be_made_out_is_logged_as_such_and_starts_nothing(ears):
    backwards = [spoken(words)[::-1].copy() for words in (CALL, OTHER_TALK[0])]
    hearings = [ears.hear(audio, FIRE) for audio in backwards]
    assert UNINTELLIGIBLE in [hearing.text for hearing in hearings]
    assert all(
        isinstance(c, cmd.Unsure | cmd.Unread) for hearing in hearings for c in hearing.commands
    )


@pytest.mark.parametrize("recogniser", ["ears", "vosk"])
def test_either_recogniser_raises_a_mayday_once_and_before_it_ends(request, recogniser):
    listener, audio = request.getfixturevalue(recogniser), spoken(CALL, 15)
    turn, (raised_at,) = follow(listener, audio)
    assert raised_at < len(audio) / RATE - 1
    (mayday,) = listener.hear(audio, FIRE, turn=turn).commands
    assert isinstance(mayday, cmd.Mayday)


def test_with_both_recognisers_whisper_has_the_last_word():
    with Ears(replace(VOSK, engine="auto", whisper_model="small.en")) as both:
        audio = spoken("Division 4, Juniper tender responding.")
        turn, raised = follow(both, audio)
        (report,) = both.hear(audio, FIRE, turn=turn).commands
    assert (raised, report.department) == ([], "Juniper")


@pytest.mark.skipif(not PROMPTS.is_dir(), reason="needs asterisk-core-sounds-en-wav")
@pytest.mark.parametrize("name", ["all-circuits-busy-now", "conf-onlyperson", "vm-nobodyavail"])
def test_a_person_talking_about_something_else_is_only_logged(ears, name):
    speech = np.concatenate(list(AudioFile(PROMPTS / f"{name}.wav").blocks()))
    audio = over_the_air(speech, 15, np.random.default_rng(0))
    turn, raised = follow(ears, audio)
    hearing = ears.hear(audio, FIRE, turn=turn)
    assert len(hearing.text.split()) > 3
    assert (raised, hearing.commands) == ([], ())


def test_a_false_early_mayday_does_not_lose_the_request_that_it_fell_in(ears):
    turn = ears.begin(FIRE)
    turn.raised = cmd.Mayday("IFERN", "Mayday, mayday")
    words = spoken("Division 4, Cedar Ridge Command is requesting the second alarm.")
    assert [type(c) for c in ears.hear(words, FIRE, turn=turn).commands] == [
        cmd.Mayday,
        cmd.Request,
    ]
