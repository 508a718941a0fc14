import itertools
from dataclasses import replace

from cards.model import Department, Roster
from speech.hearing._vocabulary import vocabulary_of
from speech.hearing._vosk.grammar import Grammar
from speech.understanding import understand
from tests.speech.hearing.support import FIRE

LACKED = {"westgate", "oakdale", "beaumont", "juniper", "mabas", "<eps>", "<unk>", "<UNK>"}


def grammar(situation=FIRE, **aliases):
    """For a model that lacks some names, and every scrap of them but "west" and "gate"."""
    scraps = {part for word in LACKED for cut in range(4, 9) for part in (word[:cut], word[-cut:])}
    lacked = (LACKED | scraps) - {"west", "gate", "mont"}
    return Grammar(vocabulary_of(situation), aliases, lambda word: word not in lacked)


def test_the_grammar_holds_the_cards_and_who_is_due_in_spoken_words():
    phrases = " | ".join(grammar().phrases)
    for words in ("stony creek engine", "copper falls tanker", "box thirty five", "division four"):
        assert words in phrases
    assert "not responding" in phrases
    assert not any(character.isdigit() for character in phrases)


def test_one_mayday_does_not_make_another_likely():
    words = [[*phrase.replace("may day", "mayday").split(), ""] for phrase in grammar().phrases]
    after = [b for phrase in words for a, b in itertools.pairwise(phrase) if a == "mayday"]
    assert 0 < after.count("mayday") <= len(after) / 4


def test_a_word_that_the_model_lacks_is_said_another_way_or_left_out():
    made = grammar(Oakdale=("oh dell",))
    assert not LACKED & {word for phrase in made.phrases for word in phrase.split()}
    assert {"west gate chief", "oh dell ambulance", "bo mont"} <= set(made.phrases)
    assert "engine" in made.phrases


def test_what_vosk_says_is_written_back_as_the_roster_spells_it():
    text = grammar().written("may bus division four west gate chief [unk] responding")
    assert text == "MABAS division four Westgate chief [unintelligible] responding"
    assert [report.department for report in understand(text, FIRE)] == ["Westgate"]


def test_nothing_in_a_roster_or_an_alias_can_end_vosks_process():
    roster = Roster((Department('<eps> "Falls"', pronounced="<eps>"),))
    situation = replace(FIRE, binder=replace(FIRE.binder, roster=roster))
    phrases = grammar(situation, engine=("<eps>", "", " ")).phrases
    assert all(phrase.strip() and not set(phrase) & set('<>"') for phrase in phrases)
