import pytest

from bot import main


@pytest.fixture
def boxalarm(capsys, tmp_path, monkeypatch):
    """Runs a subcommand on a centre's log. It gives what was printed, or the error."""
    monkeypatch.chdir(tmp_path)

    def call(center, *words, status=0):
        assert main([*map(str, words), "--database", str(center.database.path)]) == status
        out, err = capsys.readouterr()
        return err if status else out

    return call
