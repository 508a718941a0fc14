"""The learned net behind the rules, with the real model. It may only ask."""

import pytest

from bot import main
from cards.sample import SAMPLE_DIVISION
from engine.commands import PossibleMayday
from speech.understanding import Net, understand
from speech.understanding._net_model import WINDOW, windows

# No pattern holds these, which the first test checks, and none is among the net's examples.
STRANDED = "We can't go forward or back and the heat is coming down on us."
SINKING = "Somebody grab me, I'm sliding into the hole and I can't hang on."
LEAVE = "Move, move, everybody move, that thing is about to come over."
BURIED = (
    "Command from Truck 7, uh, yeah, we finished up the front rooms and opened the windows like "
    f"you wanted and then we went on to the back and. {STRANDED} Truck 7, say again, you were "
    "covered by the saw, and Engine 4 your water is on its way."
)


@pytest.fixture
def idle(center):
    return center(net=True)


@pytest.mark.parametrize("words", [STRANDED, SINKING, LEAVE, BURIED])
@pytest.mark.parametrize("channel", ["radio", "fireground"])
def test_it_asks_the_dispatchers_about_what_the_rules_miss_and_pages_nobody(fire, channel, words):
    rules = understand(words, fire.desk.situation(), "IFERN" if channel == "radio" else channel)
    assert not any(isinstance(each, PossibleMayday) for each in rules)
    events = getattr(fire, channel)(words)
    assert words in events.one("unsure")["text"]
    assert {page["to"] for page in events.named("page")} == {"dispatchers"}
    assert {event["event"] for event in events} == {"heard", "unsure", "page"}


def test_two_calls_at_once_are_two_questions_and_each_button_raises_its_own(fire):
    first, second = (fire.fireground(words).one("unsure") for words in (STRANDED, SINKING))
    for question, words in ((second, SINKING), (first, STRANDED)):
        assert fire.chat(question["readings"][0]["command"]).one("mayday")["text"] == words


def test_a_crew_that_has_a_victim_with_it_may_be_in_trouble_too(fire):
    assert fire.fireground("We have the victim and now we can't get ourselves back out.").named(
        "unsure"
    )


def test_on_ifern_a_patients_trouble_is_no_question_and_a_crews_with_a_patient_is(fire):
    assert not fire.radio("The victim fell through the porch and is hurt.").named("unsure")
    assert fire.radio("The patient has a knife and he's attacking us, send help.").named("unsure")


def test_fireground_talk_that_is_only_somewhat_like_danger_is_shown(fire, monkeypatch):
    monkeypatch.setattr("speech.understanding._net.threshold", lambda channel: 1.0)
    words = "My gauge is about gone and the door is a long way off."
    assert not understand(words, fire.desk.situation(), "fireground")
    assert [event["event"] for event in fire.fireground(words)] == ["heard", "unread"]
    assert not fire.fireground("Bring a pike pole to the front.").named("unread")


def test_a_danger_to_everyone_is_offered_as_emergency_traffic(fire):
    fire.fireground(LEAVE)
    assert fire.press("Raise EMERGENCY TRAFFIC").one("emergency")["text"] == LEAVE


def test_what_the_rules_read_still_happens(fire):
    events = fire.radio(f"Division 4, Garvey truck is on scene. {SINKING}")
    assert events.one("status")["status"] == "on_scene"
    assert events.one("unsure")["text"].startswith("Possible MAYDAY")


def test_a_call_that_the_rules_raise_is_not_also_a_question(fire):
    events = fire.fireground(f"Mayday, mayday, mayday. {STRANDED}")
    assert events.named("mayday")
    assert not events.named("unsure")


def test_a_box_that_is_announced_for_a_disaster_is_no_call_for_help(fire):
    events = fire.radio(
        "MABAS Division 4 to all locals, Dunmore is requesting box 12 to the box alarm level. "
        "The roof has come down on some men and they can't get out."
    )
    assert events.one("dispatched")["stricken"] == "Dunmore"
    assert not events.named("unsure")


def test_with_no_alarm_open_it_listens_to_the_fireground_and_not_to_ifern(idle):
    assert not idle.radio(STRANDED).named("unsure")
    assert idle.fireground(STRANDED).named("unsure")


@pytest.mark.parametrize(
    "words",
    [
        "The patient slipped in the shower and has a lot of pain in her hip.",
        "We're heading outside for fresh bottles, all three of us.",
        "Keep the rigs out of the collapse zone when you park.",
        "We can't find the breaker panel, ask the owner where it is.",
        "[unintelligible]",
    ],
)
def test_routine_talk_that_sounds_like_danger_is_no_question(fire, words):
    assert not fire.fireground(words).named("unsure")


@pytest.mark.parametrize("length", [1, 16, 20, 21, 24, 25, 33, 100])
def test_any_eight_words_of_a_line_are_together_in_a_window(length):
    words = [f"w{n}" for n in range(length)]
    pieces = [f" {piece} " for piece in windows(" ".join(words))]
    assert max(len(piece.split()) for piece in pieces) <= WINDOW + 4
    for start in range(length):
        assert any(f" {' '.join(words[start : start + 8])} " in piece for piece in pieces)


@pytest.fixture(params=["missing", "damaged"])
def no_model(request, tmp_path, monkeypatch):
    monkeypatch.setenv("BOXALARM_MODELS", str(tmp_path / "models"))
    if request.param == "damaged":
        (folder := tmp_path / "models" / "all-MiniLM-L6-v2").mkdir(parents=True)
        for name in ("model_quantized.onnx", "tokenizer.json"):
            (folder / name).write_text("cut short")


def test_without_its_model_the_rules_go_on_and_a_fault_says_so_once(no_model, fire):
    fire.fireground(STRANDED)
    fire.fireground(SINKING)
    assert "`boxalarm models install`" in fire.events.one("trouble")["text"]
    assert not fire.events.named("unsure")
    assert fire.fireground("I'm trapped in the basement.").named("unsure")


def test_the_fault_is_known_as_soon_as_it_is_loaded(no_model):
    net = Net((told := []).append)
    assert net.load() is None
    assert told == [net.fault]


def test_explain_shows_the_words_that_the_net_went_by(capsys):
    main(["explain", BURIED, "--cards", str(SAMPLE_DIVISION), "--channel", "Red"])
    (line,) = (each for each in capsys.readouterr().out.splitlines() if each.startswith("Net:"))
    assert "we can't go" in line or "the heat" in line  # two windows hold a part of the call
    assert "front rooms" not in line
