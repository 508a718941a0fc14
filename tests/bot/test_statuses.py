"""Each status has all that it needs, so that a new one cannot be half added."""

import re
from pathlib import Path

import pytest

import bot
from bot._pages.board import MARKS
from engine.terms import Status

STYLES = ("_web/static/common/common.css", "_reports/templates/report.css")


@pytest.mark.parametrize("status", list(Status))
def test_it_has_a_mark_and_its_colours(status):
    assert status in MARKS
    for name in STYLES if status.before(Status.RELEASED) else STYLES[:1]:
        assert re.search(rf"\.{status}\b", (Path(bot.__file__).parent / name).read_text()), name


@pytest.mark.parametrize("status", list(Status)[1:])
def test_it_can_be_typed_by_its_own_name_as_buttons_do(fire, status):
    company = "Ivanhoe engine" if status is Status.AT_QUARTERS else "Holt Harbor ambulance"
    assert fire.chat(f"/unit {company} {status.words}").one("status")["status"] == status
