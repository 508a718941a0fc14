"""A whole transmission, squared with what the watch made of it. No audio is involved."""

from unittest.mock import create_autospec

from engine.commands import Mayday, PossibleMayday, Report
from engine.terms import Status
from speech.hearing import Hearing
from speech.hearing._hearing import by_whisper
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import Hypothesis, Transcript
from speech.hearing._whisper.looks import Looks, unlooped
from tests.speech.hearing.support import FIRE

DOUBT, CALL = PossibleMayday("IFERN", "meeting, meeting"), Mayday("IFERN", "Mayday, mayday")
REPORT = Report("Juniper", None, Status.RESPONDING)


def test_the_watchs_doubt_becomes_an_alert_when_the_whole_reading_has_a_call():
    words = "Mayday(?), mayday, the ceiling came down."
    assert Hearing(words, (DOUBT,)).after(DOUBT).commands == (Mayday("IFERN", words),)


def test_the_dispatchers_are_not_sent_to_listen_twice():
    assert Hearing("Meeting, meeting.", (DOUBT, REPORT)).after(DOUBT).commands == (REPORT,)
    assert Hearing("Mayday", (CALL,)).with_doubt(DOUBT).commands == (CALL,)


def test_an_early_alert_gets_its_words_however_they_came_out_and_no_report_rides_on_it():
    assert Hearing("my day", (REPORT,)).after(CALL).commands == (Mayday("IFERN", "my day"),)


def test_the_watchs_doubt_becomes_an_alert_when_the_words_tell_of_a_firefighter_in_trouble():
    words = "Me day, me day, we are out of air."
    heard = Hearing(words, peril=True).with_doubt(PossibleMayday("IFERN", words))
    assert heard.after(DOUBT).commands == (Mayday("IFERN", words),)


def test_trouble_in_the_logs_words_reaches_the_dispatchers_though_another_reading_won():
    looks = create_autospec(Looks, instance=True)
    scored = Transcript((Hypothesis("I sell through the door"),))
    looks.prompted.return_value = looks.plain.return_value = scored
    looks.__bool__.return_value = True
    looks.words.return_value = words = "I fell(?) through the floor"
    hearing = by_whisper(looks, Meanings(FIRE, "IFERN"), None, False, lambda: False)
    assert hearing.commands == (PossibleMayday("IFERN", words),)


def test_a_loop_is_cut_short_but_words_after_a_repeated_phrase_are_kept():
    assert unlooped("Copy, " + "go on, " * 9 + "go") == "Copy, go on, [unintelligible]"
    assert unlooped("go, " * 6 + "the roof is sagging") == "go, go, go, the roof is sagging"
