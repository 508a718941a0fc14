import pytest

from tests.cards.support import ROSTER


@pytest.fixture
def folder(tmp_path):
    """A cards folder that holds only its roster."""
    path = tmp_path / "cards"
    path.mkdir()
    (path / "departments.csv").write_text(ROSTER, encoding="utf-8")
    return path
