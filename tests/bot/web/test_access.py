"""Who gets in, against a real `boxalarm run` with no chat service and no receiver."""

import contextlib
import itertools
import json
import socket
import ssl
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import trustme
from aiohttp import web

from bot import main
from bot._config import WebSettings
from bot._errors import BotError
from bot._web import gate, keys, streams
from bot._web.server import bound
from rig.instance import TONEOUT, Instance, configure, logged, open_log
from rig.machine import free_port, wait_until
from rig.web import client

KEYED = """api/board api/events api/cards api/incidents api/clips/1.ogg incidents/1.html
    api/clips/1.mp3 api/menu api/forms/say api/alarms/1/menu static/desk/main.js""".split()


class Running:
    def __init__(self, folder):
        authority = trustme.CA()
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
            folder / "tls.pem"
        )
        self.tls = ssl.create_default_context()
        authority.configure_trust(self.tls)
        self.port, self.keys = free_port(), []
        self.url = f"https://127.0.0.1:{self.port}"
        self.config = configure(folder, web={"port": self.port, "certificate": "tls.pem"})
        self.bot = Instance(self.config)

    def key(self, name, role="dispatcher"):
        with open_log(self.config) as log:
            self.keys.append(keys.add(log, name, role))
        return self.keys[-1]

    def client(self, key=None):
        return client(self.url, key, verify=self.tls)

    @contextlib.contextmanager
    def raw(self, request):
        plain = socket.create_connection(("127.0.0.1", self.port), 60)
        with self.tls.wrap_socket(plain, server_hostname="127.0.0.1") as connection:
            connection.sendall(request.encode())
            yield connection


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    running = Running(tmp_path_factory.mktemp("site"))
    try:
        running.bot.ready()
        yield running
    finally:
        running.bot.kill()
    output = "".join(running.bot.errors) + str(running.bot.events)
    stored = b"".join(file.read_bytes() for file in running.config.parent.glob("data/*"))
    assert "Traceback" not in output
    assert "loopback" not in output
    for secret in (*running.keys, *map(keys.hashed, running.keys)):
        assert secret not in output
        assert secret.encode() not in stored


@pytest.fixture(scope="module")
def dispatcher(site):
    with site.client(site.key("Night desk")) as signed_in:
        yield signed_in


def command(who, text, **options):
    return who.post("/api/command", json={"text": text}, **options)


def users(capsys, config, *words):
    status = main(["users", *words, "--config", str(config)])
    printed = capsys.readouterr()
    return status, printed.out + printed.err


def messages(response):
    return (json.loads(line[6:]) for line in response.iter_lines() if line)


def test_all_but_the_sign_in_page_needs_a_key(site):
    with site.client() as nobody:
        assert {nobody.get(f"/{path}").status_code for path in KEYED} == {401}
        assert command(nobody, "/mayday").status_code == 401
        assert nobody.get(f"/api/board?key={site.key('In a URL')}").status_code == 401
        assert nobody.get("/").headers["Location"] == "/sign-in"
        policy = nobody.get("/sign-in").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert not logged(site.config).named("mayday")


def test_a_key_works_once_it_is_added_and_ends_with_its_streams(site, capsys):
    key = users(capsys, site.config, "add", "Day desk", "--role", "dispatcher")[1].split()[-1]
    site.keys.append(key)
    with site.client(key) as desk, desk.stream("GET", "/api/events") as stream:
        arriving = messages(stream)
        assert next(arriving)["center"]["role"] == "active"
        command(desk, "/note Seen on the stream")
        assert next(each for each in arriving if each["event"] == "noted")["who"] == "Day desk"
        listed = users(capsys, site.config, "list")[1]
        assert "dispatcher  Day desk" in listed
        assert key not in listed

        assert users(capsys, site.config, "remove", "day DESK")[0] == 0
        assert command(desk, "/note Too late").status_code == 401
        assert "noted" not in [each["event"] for each in arriving]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["add", "TAKEN", "--role", "chief"], "a user already"),
        (["add", " ", "--role", "chief"], "printable"),
        (["add", "a\x1bb", "--role", "chief"], "printable"),
        (["add", "Radio", "--role", "chief"], "the bot itself"),
        (["add", "New", "--role", "admin"], "invalid choice"),
        (["add", "New", "--role", "chief", "--department", "Fairveiw"], "did you mean Fairview"),
        (["add", "New", "--role", "chief", "--department", ""], "not in the roster"),
        (["add", "New", "--role", "display", "--department", "Fairview"], "for a chief"),
        (["remove", "Nobody"], "no such user"),
    ],
)
def test_a_mistake_with_users_is_named(tmp_path, capsys, words, cause):
    config = configure(tmp_path)
    users(capsys, config, "add", "Taken", "--role", "display")
    status, said = users(capsys, config, *words)
    assert status
    assert cause in said
    assert users(capsys, config, "list")[1].split()[1:] == ["display", "Taken"]


def test_keys_survive_a_backup(tmp_path, capsys):
    old, new = configure(tmp_path / "old"), configure(tmp_path / "new")
    key = users(capsys, old, "add", "Kept", "--role", "chief")[1].split()[-1]
    for verb, config in (("backup", old), ("restore", new)):
        assert main([verb, str(tmp_path / "copy.db"), "--config", str(config)]) == 0
    with open_log(new) as log:
        assert [each.digest for each in keys.accounts(log)] == [keys.hashed(keys.hashed(key))]


def test_each_role_does_only_its_own(site, dispatcher):
    with (
        site.client(site.key("Chief", "chief")) as chief,
        site.client(site.key("Wall", "display")) as wall,
    ):
        command(dispatcher, TONEOUT)
        for who in (chief, wall):
            assert "410 Maple Street" in who.get("/api/board").json()["proposals"][0]["title"]
            assert command(who, "/confirm").status_code == 403
        assert "Proposal" in command(chief, "/status").json()["text"]
        assert command(wall, "/status").status_code == 403
        assert wall.get("/api/clips/1.ogg").status_code == 403
        for who in (chief, wall):
            assert who.post("/api/forms/mayday", json={}).status_code == 403
    assert not command(dispatcher, "/cancel").json()["refused"]
    assert command(dispatcher, "/cancel").json()["refused"]
    assert site.bot.wait("refused", who="Chief")


def test_a_chief_answers_only_for_the_department_that_users_add_gave(site, dispatcher, capsys):
    words = ("add", "Chief Ames", "--role", "chief", "--department", " fairVIEW")
    site.keys.append(key := users(capsys, site.config, *words)[1].split()[-1])
    assert "Chief Ames (Fairview)" in users(capsys, site.config, "list")[1]
    command(dispatcher, "/follow Millbrook box 21")
    with site.client(key) as chief:
        responding, _ = (each["command"] for each in command(chief, "/answer").json()["buttons"])
        anothers = responding.replace("Fairview|truck", "Ashford|engine")
        assert command(chief, anothers).status_code == 403
        assert command(chief, responding).json()["text"] == "Fairview Truck: responding."
        assert "No pages can be sent here" in command(chief, "/subscribe").json()["text"]
    command(dispatcher, "/close")


def test_a_cookie_is_guarded_and_is_no_key(site):
    key = site.key("Browser")
    with site.client() as browser:
        cookie = browser.post("/sign-in", data={"key": f" {key}\n"}).headers["Set-Cookie"]
        assert {"HttpOnly", "SameSite=Strict", "Secure"} <= set(cookie.split("; "))
        assert key not in cookie
        assert command(browser, "/status", headers={"Origin": site.url}).status_code == 200
        for origin in ("https://127.0.0.1:1", "null", f"{site.url}.example", None):
            headers = {"Origin": origin} if origin else {}
            assert command(browser, "/mayday", headers=headers).status_code == 403
        browser.post("/sign-out")
        assert browser.get("/api/board").status_code == 401
        foreign = browser.post("/sign-in", data={"key": key}, headers={"Origin": "null"})
        assert foreign.status_code == 403


def test_signing_out_ends_every_tab_and_copy_of_that_cookie_and_no_other(site):
    key = site.key("Two desks")
    with site.client() as browser, site.client() as copy, site.client() as other:
        for each in (browser, other):
            each.post("/sign-in", data={"key": key})
        copy.cookies.update(browser.cookies)
        site.keys += browser.cookies.values()  # like a key, it is neither logged nor stored
        with copy.stream("GET", "/api/events") as tab:
            arriving = messages(tab)
            assert next(arriving)["event"] == "board"
            browser.post("/sign-out")
            assert copy.get("/api/board").status_code == 401
            assert len(list(itertools.islice(arriving, 5))) < 5  # a live one has one a second
        assert other.get("/api/board").status_code == 200


def test_wrong_keys_wait_their_turn_and_the_right_one_still_works(site, dispatcher):
    with site.client("wrong") as guesser, ThreadPoolExecutor(4) as threads:
        began = time.monotonic()
        guesses = [threads.submit(guesser.get, "/api/board") for _ in range(4)]
        assert dispatcher.get("/api/board").status_code == 200
        assert {guess.result().status_code for guess in guesses} == {401}
    assert time.monotonic() - began >= 4 * gate.WRONG_KEY_SECONDS
    assert dispatcher.get("/api/board").status_code == 200


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b'{"text": 1}', 400),
        (b'{"text": "\xff"}', 400),
        (b'{"x": ' + b"[" * 15000, 400),
        (b'{"text": "/note ' + b"a" * 20000 + b'"}', 413),
    ],
    ids=["empty", "number", "not utf-8", "deep", "large"],
)
def test_a_bad_command_is_refused(dispatcher, body, status):
    assert dispatcher.post("/api/command", content=body).status_code == status


def test_a_request_that_cannot_be_read_leaves_its_key_out_of_the_log(site):
    header = f"Authorization: Bearer {site.key('Mangled')}\x00"
    with site.raw(f"GET /api/board HTTP/1.1\r\nHost: a\r\n{header}\r\n\r\n") as connection:
        assert b" 400 " in connection.recv(100)


def test_one_user_cannot_use_up_the_streams(site, dispatcher):
    key = site.key("Greedy", "display")
    request = f"GET /api/events HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {key}\r\n\r\n"

    def status(stack):
        return stack.enter_context(site.raw(request)).recv(12)[-3:]

    with contextlib.ExitStack() as stack:
        statuses = [status(stack) for _ in range(streams.MOST_A_USER + 1)]
        assert statuses == [b"200"] * streams.MOST_A_USER + [b"429"]
        with dispatcher.stream("GET", "/api/events") as stream:
            assert next(messages(stream))["event"] == "board"
    with contextlib.ExitStack() as stack:
        wait_until(lambda: status(stack) == b"200")


async def test_a_mistake_in_the_settings_is_named(tmp_path):
    (junk := tmp_path / "junk.pem").write_text("not a certificate")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for settings, cause in (
            (WebSettings(port=taken.getsockname()[1]), "web.port: cannot listen"),
            (WebSettings(certificate=junk), "must be a PEM certificate"),
            (WebSettings(certificate=tmp_path / "gone.pem"), "gone.pem"),
        ):
            with pytest.raises((BotError, OSError), match=cause):
                async with bound(web.Application(), settings):
                    pass


async def test_serving_beyond_loopback_without_a_certificate_is_warned_of(caplog):
    async with bound(web.Application(), WebSettings(host="0.0.0.0")) as site:
        await site.open()
    assert "beyond loopback" in caplog.text
