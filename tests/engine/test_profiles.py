"""A division of one's own, from a TOML file."""

import pytest

from bot._config import load_config
from bot._errors import BotError
from engine import EngineError
from engine.profile import BUILT_IN, Center, load_profile

OWN = """
extends = "division-4"
division = 77
clocks = [{ minutes = 2, until = "acknowledged", action = "replace" }]
synonyms = { wagon = "engine" }
[announcements.toneout]
tones = ["page"]
text = "Hear this, stations of the valley. {stricken} needs box {box}[ at {location}], {level}."
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_profile_file_changes_clocks_words_and_synonyms(center, tmp_path, encoding):
    (path := tmp_path / "valley.toml").write_text(OWN, encoding)
    valley, listener = center(str(path)), center(str(path))
    sent = valley.out("/toneout Dunmore box 12").one("transmit")
    assert sent["text"] == "Hear this, stations of the valley. Dunmore needs box 12, Box Alarm."
    assert valley.radio("Division 77, Birch Lake wagon responding").statuses
    assert valley.wait(minutes=2).due == ["Kessler truck scene Garvey"]
    assert listener.radio(sent["text"]).one("dispatched")["by"] == "radio"


def test_a_copy_of_a_built_in_profile_is_that_profile(tmp_path):
    (tmp_path / "copy.toml").write_bytes((BUILT_IN / "division-131.toml").read_bytes())
    assert load_profile(str(tmp_path / "copy.toml")) == load_profile("Division-131")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("divison = 3", "divison: no such key; did you mean division"),
        ('timezone = "Central"', "timezone: 'Central' is not one like"),
        ('clocks = [{minutes = 1, until = "responding", action = "shout"}]', "not one of"),
        ('announcements.test.text = "{centre}"', "announcements.test: {centre} is not one of"),
        ("tones.page = [[1082, 1]]", "tones.page"),
        ("name = “x”", "use straight quotes"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_names_the_key(tmp_path, line, cause):
    (path := tmp_path / "bad.toml").write_text(f'extends = "division-4"\n{line}', "utf-8")
    with pytest.raises(EngineError, match=r"bad\.toml") as error:
        load_profile(str(path))
    assert cause in str(error.value)


def test_a_profile_cannot_extend_itself(tmp_path):
    (path := tmp_path / "loop.toml").write_text('extends = "loop.toml"')
    with pytest.raises(EngineError, match="leads back"):
        load_profile(str(path))


COPY = (BUILT_IN / "division-4.toml").read_text("utf-8").replace("division = 4", "division = 77")


@pytest.mark.parametrize(
    ("text", "number", "center"),
    [
        ('extends = "division-4"\ndivision = 77', None, "Division 77 Dispatch"),
        ('extends = "division-4"\ndivision = 77\nprimary.name = "Valley"', None, "Valley"),
        ('extends = "division-5"', 77, "Division 77 Dispatch"),
        (COPY, None, "Division 77 Dispatch"),
        (COPY.replace("CenCom", "Valley"), None, "Valley"),
        (COPY.replace("division = 77", "division = 4"), 77, "Division 77 Dispatch"),
    ],
    ids=["extended", "renamed", "renumbered", "copied", "copied and renamed", "number in config"],
)
def test_no_profile_takes_another_divisions_identity(tmp_path, text, number, center):
    (path := tmp_path / "valley.toml").write_text(text, "utf-8")
    profile = load_profile(str(path), division=number)
    assert (profile.name, profile.primary.name) == ("MABAS Division 77", center)
    assert (profile.primary.call_sign, profile.backup) == ("", Center(name="Division 77 Back-up"))
    assert not profile.identified


def test_the_monthly_test_is_in_the_divisions_own_name(center, tmp_path):
    (path := tmp_path / "valley.toml").write_text(OWN, "utf-8")
    text = center(str(path)).chat("/test primary", "/confirm").one("transmit")["text"]
    assert text.startswith("Division 77 Dispatch testing Division 77")
    assert text.endswith("reset all receivers. Division 77 Dispatch Clear.")


@pytest.mark.parametrize(
    ("profile", "call_sign", "allowed"),
    [
        ('"valley.toml"', "", False),
        ('"division-4", number = 77', "", False),
        ('"valley.toml"', "WXYZ123", True),
        ('"signed.toml"', "", True),
        ('"division-4"', "", True),
        ('"division-131"', "", True),
    ],
)
def test_transmitting_needs_an_identity(tmp_path, profile, call_sign, allowed):
    (tmp_path / "valley.toml").write_text(OWN, "utf-8")
    (tmp_path / "signed.toml").write_text(f'primary.call_sign = "WXYZ123"{OWN}', "utf-8")
    (path := tmp_path / "config.toml").write_text(
        f"division = {{ profile = {profile} }}\n"
        f'transmit = {{ enabled = true, call_sign = "{call_sign}", ptt.method = "vox" }}'
    )
    if allowed:
        assert load_config(path).transmit.enabled
    else:
        with pytest.raises(BotError, match=r"transmitting needs .* transmit\.call_sign"):
            load_config(path)
