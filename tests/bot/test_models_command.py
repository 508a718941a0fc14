import hashlib
import io
import json
import os
import re
import shutil
import signal
import subprocess
import tarfile
import zipfile
from pathlib import Path

import filelock
import pytest
from huggingface_hub import hf_hub_download

from bot._cli import main
from bot._config import load_config
from bot._live.station import Station
from rig.hub import Site
from rig.instance import configure
from rig.machine import BOXALARM, wait_until
from rig.models import HUB, NO_HUB, SENTENCE, SMALL, TINY, VOICE
from speech import SpeechError
from speech.hearing import Ears
from speech.models import Kind, _download, find_model
from speech.models._catalogue import official
from speech.settings import HearingSettings
from tests.speech.hearing.support import FIRE, KOREAN

VOSK = "vosk-model-small-en-us-0.15"
WEIGHTS = f"{VOICE.name}.onnx"
MEGABYTE = 1 << 20


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Site() as server:
        yield server


@pytest.fixture
def hub(site, monkeypatch):
    """It has the default voice, and is where the Hub is looked for."""
    monkeypatch.setenv("HF_ENDPOINT", site.url)
    publish(site, VOICE.name, contents(VOICE))
    return site


@pytest.fixture(scope="module")
def openai_tiny():
    model = official("tiny")
    where = {"revision": model.revision, "endpoint": HUB, "cache_dir": TINY.with_name(".hub")}
    return {
        f: Path(hf_hub_download(model.repository, f, **where)).read_bytes() for f in model.files
    }


@pytest.fixture
def start():
    """Starts `boxalarm` in a process of its own."""
    children = []

    def started(*words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        children.append(subprocess.Popen([BOXALARM, *words], **pipes))
        return children[-1]

    yield started
    for child in children:
        with child:
            child.kill()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BOXALARM_MODELS", str(tmp_path / "models"))
    monkeypatch.chdir(tmp_path)
    yield tmp_path / "models"
    shutil.rmtree(tmp_path)  # real models are large


def models(*words):
    return main(["models", *map(str, words)])


def zipped(files):
    with io.BytesIO() as data:
        with zipfile.ZipFile(data, "w") as archive:
            for name, body in files.items():
                archive.writestr(name, body)
        return data.getvalue()


def contents(folder):
    return {str(f.relative_to(folder)): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def publish(site, name, files):
    model = official(name)
    site.publish(Path(model.repository, "resolve", model.revision, model.files[0]).parent, files)


def in_use(capsys):
    capsys.readouterr()
    assert models("list", "--json") == 0
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    return {row["kind"]: row["name"] for row in rows if row["default"]}


def arrived(home):
    return sum(file.stat().st_size for file in home.glob(f".downloads/*/{WEIGHTS}"))


def refusal(capsys, home, *words):
    before = sorted(home.glob("[!.]*"))
    assert models("install", *words) == 1
    assert sorted(home.glob("[!.]*")) == before
    assert not (home / ".installing").exists()
    (line,) = capsys.readouterr().err.splitlines()
    return line


def test_a_missing_default_is_fetched_once_and_only_standard_error_tells(hub, home, capsys):
    assert find_model(Kind.VOICE, fetch=False) is None
    assert hub.requests == []
    assert find_model(Kind.VOICE) == home / VOICE.name
    assert contents(home / VOICE.name) == contents(VOICE)
    shown = capsys.readouterr()
    assert (shown.out, f"Downloading {WEIGHTS}" in shown.err) == ("", True)

    hub.requests.clear()
    for choice in (None, VOICE.name):
        assert find_model(Kind.VOICE, choice) == home / VOICE.name
    assert models("install", VOICE.name) == 0
    assert hub.requests == []
    assert not list(home.glob(".downloads/*"))


def test_a_named_size_is_fetched_and_converted_but_is_not_the_default_until_installed(
    hub, home, capsys, openai_tiny
):
    publish(hub, "tiny", openai_tiny)
    for name in ("openai/whisper-tiny", "whisper-tiny", "tiny", "Tiny"):
        assert find_model(Kind.WHISPER, name) == home / "tiny"
    assert hub.starts("model.safetensors") == [0]
    assert contents(home / "tiny") == contents(TINY)
    assert in_use(capsys) == {}
    assert models("install", "tiny") == 0
    assert in_use(capsys) == {"whisper": "tiny"}


def test_a_plain_install_brings_the_default_whisper_and_voice(site, home, capsys, openai_tiny):
    publish(site, "tiny", openai_tiny)
    publish(site, "small.en", openai_tiny)  # a smaller one in its place
    publish(site, VOICE.name, contents(VOICE))
    model, files = official(SENTENCE.name), contents(SENTENCE)
    publish(site, SENTENCE.name, {path: files[Path(path).name] for path in model.files})
    assert models("install", "--mirror", site.url + "/") == 0
    assert in_use(capsys) == {"whisper": "small.en", "voice": VOICE.name, "sentence": SENTENCE.name}


def test_the_whisper_that_an_earlier_release_fetched_is_kept_and_needs_no_network(home, capsys):
    shutil.copytree(TINY, home / "small")
    os.utime(home / "small", (0, 0))
    with Ears(HearingSettings("whisper")) as ears:
        ears.warm(FIRE)
        assert (ears.describe(), ears.faults) == ("Whisper small", [])
    assert "watching for MAYDAY takes more time" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "repository"),
    [("small.en", "small.en"), ("turbo", "large-v3-turbo"), ("large-v3-turbo", "large-v3-turbo")],
)
def test_each_of_openais_models_is_known_by_its_short_name(name, repository):
    assert official(name) == official(f"openai/whisper-{repository}")
    assert official(name).repository == f"openai/whisper-{repository}"


def test_an_install_mends_a_damaged_default(hub, home):
    shutil.copytree(VOICE, home / VOICE.name)
    (home / VOICE.name / WEIGHTS).write_bytes(b"damaged")
    assert models("install", VOICE.name) == 0
    assert contents(home / VOICE.name) == contents(VOICE)


def test_a_broken_connection_is_resumed(hub, home):
    hub.cut_after = 40 * MEGABYTE
    assert contents(find_model(Kind.VOICE)) == contents(VOICE)
    assert hub.starts(WEIGHTS) == [0, 40 * MEGABYTE]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_download_resumes_after_its_process_was_ended(hub, home, start, capsys, ending):
    hub.cut_after, hub.stalls = 2 * MEGABYTE, True
    child = start("models", "install", VOICE.name)
    wait_until(lambda: arrived(home) > MEGABYTE, 120)
    child.send_signal(ending)
    assert "Traceback" not in child.communicate()[1]
    assert in_use(capsys) == {}
    kept = arrived(home)
    hub.released.set()
    assert contents(find_model(Kind.VOICE)) == contents(VOICE)
    assert hub.starts(WEIGHTS) == [0, kept]


@pytest.mark.parametrize("size", [MEGABYTE, 200 * MEGABYTE], ids=["short", "too long"])
def test_a_damaged_start_is_fetched_afresh(hub, home, size):
    (kept := home / ".downloads" / VOICE.name).mkdir(parents=True)
    with (kept / WEIGHTS).open("wb") as zeroes:
        zeroes.truncate(size)
    assert contents(find_model(Kind.VOICE)) == contents(VOICE)
    assert hub.starts(WEIGHTS) == [size, 0]


def test_a_server_that_always_breaks_off_and_cannot_resume_is_given_up(hub, home, capsys):
    hub.cut_after, hub.resumes = MEGABYTE, False
    assert "keeps breaking off" in refusal(capsys, home, VOICE.name)


def test_a_second_process_waits_for_the_first(hub, home, start):
    hub.cut_after, hub.stalls = MEGABYTE, True
    first = start("models", "install", VOICE.name)
    wait_until(lambda: arrived(home), 120)
    (home / TINY.name).symlink_to(TINY)
    Path("config.toml").touch()
    second = start("doctor", "--json")
    assert any("Waiting for another install" in line for line in second.stderr)
    hub.released.set()
    findings = {row["part"]: row for row in map(json.loads, second.stdout)}
    assert (first.wait(), findings["voice"]["verdict"]) == (0, "ok")
    assert hub.starts(WEIGHTS) == [0]


def test_with_its_models_the_doctor_asks_for_nothing_and_says_how_to_add_vosk(hub, home, capsys):
    home.mkdir()
    for model in (TINY, VOICE, SENTENCE):
        (home / model.name).symlink_to(model)
    Path("config.toml").touch()
    main(["doctor"])
    assert "`boxalarm models install vosk`" in capsys.readouterr().out
    assert hub.requests == []


def test_a_command_that_needs_no_model_fetches_none(hub):
    Path("script.txt").write_text(
        "00:00 dispatcher: /toneout Millbrook box 21 at 410 Maple Street\n"
        "00:05 dispatcher: /confirm\n"
    )
    for command in ("init", "models list", "cards check cards", "replay script.txt"):
        assert main(command.split()) == 0
    assert hub.requests == []


def test_a_service_with_no_radio_fetches_nothing_even_when_asked_to_speak(hub, home, tmp_path):
    config = load_config(configure(tmp_path))
    station = Station(config, config.profile(), None, None, None)
    with pytest.raises(SpeechError, match="No voice is installed"):
        station.voice.load()
    assert hub.requests == []
    shutil.copytree(VOICE, home / VOICE.name)
    assert list(station.voice.speak("Radio check."))


def test_offline_one_line_says_what_to_copy_where_and_that_works(home, capsys, monkeypatch):
    monkeypatch.setenv("HF_ENDPOINT", NO_HUB)
    assert main(["demo"]) == 1
    out, err = capsys.readouterr()
    (line,) = err.splitlines()
    assert (out, "`boxalarm models install small.en`" in line) == ("", True)
    assert line.endswith(f"copy the folder that it makes to {home / 'small.en'}")
    (home / "small.en").symlink_to(SMALL)
    assert find_model(Kind.WHISPER) == home / "small.en"


def test_a_sign_in_page_is_not_taken_for_the_hub(hub, home):
    hub.checksums.clear()
    with pytest.raises(SpeechError, match="the answer is not the Hub's"):
        find_model(Kind.VOICE)


def test_a_downloaded_vosk_model_is_used_beside_whisper(site, home, capsys):
    archive = zipped({f"{VOSK}/{name}": body for name, body in contents(KOREAN).items()})
    site.files[f"/vosk/models/{VOSK}.zip"] = archive
    checksum = hashlib.sha256(archive).hexdigest()
    assert models("install", "vosk", "--mirror", site.url, "--sha256", checksum) == 0
    assert f"Downloading {VOSK}.zip" in capsys.readouterr().out
    with Ears(HearingSettings(whisper_model=str(TINY))) as ears:
        assert ears.describe() == f"Whisper tiny and Vosk {VOSK}"


def test_a_download_that_is_not_the_known_one_is_refused(site, home, capsys):
    site.files[f"/vosk/models/{VOSK}.zip"] = zipped({"am/final.mdl": b"other"})
    assert "not 30f26242" in refusal(capsys, home, "vosk", "--mirror", site.url)


def test_whisper_is_checked_against_the_checksums_its_server_publishes(site, home, capsys):
    site.publish("Systran/faster-whisper-base.en/resolve/main", contents(TINY))
    assert models("install", "base.en", "--mirror", site.url) == 0
    assert find_model(Kind.WHISPER) == find_model(Kind.WHISPER, "base.en") == home / "base.en"

    for name in ("config.json", "model.bin"):
        stored = next(path for path in site.files if re.fullmatch(f"/store/.*/{name}", path))
        site.files[stored] += b" "
        assert "checksum" in refusal(capsys, home, "base.en", "--mirror", site.url)
        site.files[stored] = site.files[stored][:-1]
    assert contents(home / "base.en") == contents(TINY)


def test_any_voice_is_fetched_by_its_piper_name_with_its_terms(site, home, capsys):
    files = {n.replace(VOICE.name, "en_US-joe-low"): body for n, body in contents(VOICE).items()}
    files["MODEL_CARD"] = b"terms"
    site.publish("rhasspy/piper-voices/resolve/main/en/en_US/joe/low", files)
    assert models("install", "en_US-joe-low", "--mirror", site.url) == 0
    assert contents(home / "en_US-joe-low") == files
    assert in_use(capsys) == {"voice": "en_US-joe-low"}


def test_a_folder_or_an_archive_installs_and_replaces_an_earlier_copy(tmp_path, home):
    folder = shutil.copytree(TINY, tmp_path / "mine")
    with tarfile.open(tmp_path / "mine.tar", "w") as archive:
        archive.add(folder, "some/where")
    (folder / "notes.txt").write_text("first")
    assert models("install", folder) == 0
    assert (home / "mine" / "notes.txt").exists()
    assert models("install", tmp_path / "mine.tar") == 0
    assert contents(home / "mine") == contents(TINY)


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (b"<html>Sign in to the guest network</html>", "not a zip or tar archive"),
        (zipped({"readme.txt": b"hello"}), "holds no Vosk model"),
        (zipped({"model/am/final.mdl": b"cut short"}), "does not load"),
        (zipped({"../../escaped": b"x"}), "outside the model's folder"),
        (zipped({"a/am/final.mdl": b"", "b/am/final.mdl": b""}), "more than one model"),
    ],
    ids=["web page", "no model", "broken model", "escaping path", "two models"],
)
def test_a_bad_archive_installs_nothing(tmp_path, home, capsys, archive, cause):
    (tmp_path / "bad.zip").write_bytes(archive)
    assert cause in refusal(capsys, home, tmp_path / "bad.zip")
    assert not list(tmp_path.rglob("escaped"))


def test_a_failed_download_says_why(site, home, capsys, monkeypatch):
    url = f"{site.url}/model.zip"
    assert "--sha256" in refusal(capsys, home, url)
    assert "404" in refusal(capsys, home, url, "--sha256", "00")
    assert "no such file, folder or model" in refusal(capsys, home, "huge", "--mirror", site.url)
    assert "cannot download" in refusal(capsys, home, "tiny", "--mirror", "nowhere")
    site.files["/model.zip"], site.cut_after = b"x" * 100, 99
    assert "cannot download" in refusal(capsys, home, url, "--sha256", "00")
    monkeypatch.setattr(_download, "LARGEST_BYTES", 50)
    assert "larger than" in refusal(capsys, home, url, "--sha256", "00")


def test_one_install_runs_at_a_time(home, capsys):
    with filelock.FileLock(home / ".lock"):
        assert "another install" in refusal(capsys, home, TINY)
