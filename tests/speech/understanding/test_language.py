"""The language's own files, a division's phrases, and `boxalarm explain`."""

import dataclasses
import re
import tomllib
from collections import Counter

import pytest
from msgspec.structs import replace

from bench.understanding.scoring import FILES, score
from bot import main
from cards.sample import SAMPLE_DIVISION
from engine.profile import load_profile
from rig.division import BINDER
from rig.traffic import Fire
from speech.understanding import wording_mistakes
from speech.understanding._language import FOLDER
from speech.understanding._matcher import TemplateError, parse

EXAMPLES = [
    example
    for path in sorted(FOLDER.glob("*.toml"))
    for example in tomllib.loads(path.read_text(encoding="utf-8")).get("examples", {}).items()
]
PHRASES = {
    "on the apron": "responding",
    "10-97": "on scene",
    "Big Red": "Garvey truck",
    "ring the next bell": "upgrade to the next alarm",
    "signal 13": "mayday",
}


@pytest.fixture(scope="module")
def alder(tmp_path_factory):
    return Fire(tmp_path_factory.mktemp("alder") / "log.db")


@pytest.mark.parametrize(("words", "outcome"), EXAMPLES)
def test_the_examples_in_the_language(alder, words, outcome):
    assert "; ".join(alder.outcome(words)) == outcome


def test_the_benchmarks_lines_are_still_understood(alder):
    verdicts = Counter(found for path in FILES for _, _, found in score(alder, path))
    assert verdicts["wrong"] == 0
    assert verdicts["right"] >= 0.98 * verdicts.total()


@pytest.mark.parametrize("template", ["(on scene", "[on scene)", "On scene", "on | "])
def test_a_malformed_pattern_is_refused(template):
    with pytest.raises(TemplateError, match="expected"):
        parse(template)


def with_phrases(phrases):
    return replace(load_profile("division-4"), phrases=phrases)


@pytest.mark.parametrize(
    ("words", "outcome"),
    [
        ("Division 4, Big Red is on the apron", "Garvey responding"),
        ("Division 4, Engine 32 is ten ninety-seven", "Birch Lake on scene"),
        ("Division 4, is Big Red on the apron?", "nothing"),
        ("Alder Command to Division 4, ring the next bell", "level 2"),
        ("fireground: Signal thirteen, signal thirteen", "mayday"),
    ],
)
def test_a_divisions_own_phrases(alder, monkeypatch, words, outcome):
    theirs = dataclasses.replace(alder.situation, profile=with_phrases(PHRASES))
    monkeypatch.setattr(alder, "situation", theirs)
    assert alder.outcome(words) == [outcome]


@pytest.mark.parametrize(
    ("phrase", "meaning", "cause"),
    [
        ("on the apron", "respnding", "“respnding” is not understood"),
        ("Big Red", "Nowhere truck", "“Nowhere” is not understood"),
        ("Garvey", "Holt", "is a department's name"),
        ("uh", "responding", "fillers"),
    ],
)
def test_a_mistake_in_a_phrase_is_named(phrase, meaning, cause):
    (mistake,) = wording_mistakes(with_phrases(PHRASES | {phrase: meaning}), BINDER)
    assert phrase in mistake
    assert cause in mistake


def explained(capsys, *words):
    assert main(["explain", *words, "--cards", str(SAMPLE_DIVISION)]) == 0
    return capsys.readouterr()


def test_explain_names_the_line_that_matched(capsys):
    said = "Division 4, Ashford engine is rolling"
    out = explained(capsys, said, "--during", "Millbrook box 21").out
    assert "Report (department: Ashford, apparatus: engine, status: responding)" in out
    file, line = re.search(r"“rolling”: status responding \((\S+):(\d+)\)", out).groups()
    assert "<going>" in (FOLDER / file).read_text(encoding="utf-8").splitlines()[int(line) - 1]


def test_explain_says_why_nothing_happened(capsys):
    out = explained(capsys, "Millbrook Command, we may need a second alarm").out
    assert "not acted on: it is only supposed, or for another time (“may”)" in out


def test_explain_shows_a_profiles_phrase_and_its_mistake(capsys, tmp_path):
    profile = tmp_path / "ours.toml"
    profile.write_text('extends = "division-4"\nphrases = { "on the apron" = "respnding" }')
    out, err = explained(capsys, "Ashford engine on the apron", "--profile", str(profile))
    assert "“on the apron” means “respnding”" in out
    assert "“respnding” is not understood" in err
