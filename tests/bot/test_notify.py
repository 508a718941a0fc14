"""[[notify]]: who gets what, and what real Apprise makes of it. Outages are tested in live/."""

import logging
import re
from html import unescape

import pytest
import requests
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.pushover import NotifyPushover
from apprise.plugins.twilio import NotifyTwilio
from markdown_it import MarkdownIt

from bot._chat_services.apprise import Notifier
from bot._config import Config, Notify
from bot._directory import Directory
from bot._doctor import Doctor
from bot._errors import BotError
from bot._live.log_redaction import log_through
from bot._outbox.chat_service import Message, RejectedError, UnreachableError
from engine import commands as cmd
from rig.notify_servers import MailServer, Webhooks

SECRET = "s3cretT0ken"
TWILIO = f"twilio://AC{'a' * 32}:{SECRET}@15550100000"
HOSTILE = "<b>9</b> *Elm* [x](http://127.0.0.1/) <img src=x> `y` :fire: file:///etc/hosts \\n"
ONE_SMS = r"[ -Z_a-z]{1,160}"  # what ASCII and an SMS's basic alphabet share


@pytest.fixture(scope="module")
def servers():
    with Webhooks() as hooks, MailServer() as smtp, pytest.MonkeyPatch.context() as patch:
        # These take no address from their URL.
        patch.setattr(NotifyPushover, "notify_url", f"{hooks.url}/pushover")
        patch.setattr(NotifyTwilio, "notify_sms_url", f"{hooks.url}/twilio")
        patch.setattr(NotifyDiscord, "notify_url", f"{hooks.url}/discord")
        yield hooks, smtp


@pytest.fixture
def hooks(servers):
    servers[0].sent.clear()
    return servers[0]


@pytest.fixture
def smtp(servers):
    servers[1].mail.clear()
    return servers[1]


@pytest.fixture
def notifier(monkeypatch):
    def make(url, **entry):
        monkeypatch.setenv("URL", url)
        return Notifier("URL", [Notify("URL", **entry)])

    return make


def watched(center, *entries):
    """Gives each variable's letters so far."""
    letters = []
    center.desk.directory = Directory({}, entries)
    center.desk.watchers.insert(0, lambda outcome: letters.extend(outcome.letters))
    return lambda variable: [letter for letter in letters if letter.to.variable == variable]


def leads(letters):
    return [" ".join(letter.text.split()[:2]) for letter in letters]


def test_an_entry_takes_alerts_only_or_pages_from_a_level_up(idle):
    got = watched(
        idle,
        Notify("ALL"),
        Notify("SECOND", from_level=2),
        Notify("ALERTS", alerts_only=True),
        Notify("DESK", "dispatchers", from_level=2),
        Notify("CALL_OUT", "escalation"),
    )
    idle.out("/toneout Garvey box 63-2")
    idle.out("/upgrade")
    idle.radio("Holt engine is in staging")
    idle.chat("/close")
    idle.fireground("mayday mayday mayday, Holt engine")
    idle.fireground("mayday mayday mayday, Holt engine, second floor")
    idle.wait(30)
    idle.chat("/ack")
    alert = ["MAYDAY: “mayday", "MAYDAY, NOT", "dispatcher has"]
    assert leads(got("ALL")) == ["BOX ALARM", "2ND ALARM", *alert]
    assert leads(got("SECOND")) == ["2ND ALARM", *alert]
    assert leads(got("ALERTS")) == alert
    assert leads(got("DESK")) == ["Proposal 2,", *alert]
    assert leads(got("CALL_OUT")) == alert[1:]
    assert [letter.dire for letter in got("SECOND")] == [False, True, True, False]
    assert "second floor" in got("ALERTS")[-1].alpha


def test_an_address_in_several_entries_gets_an_alert_once(idle):
    got = watched(idle, *(Notify("ME", to) for to in ("chiefs", "dispatchers", "escalation")))
    idle.chat("/mayday")
    idle.wait(30)
    assert len(got("ME")) == 2


def test_an_hour_of_repeats_is_four_messages(idle):
    got = watched(idle, Notify("SMS"))
    idle.chat("/mayday")
    assert len(idle.wait(minutes=60).named("alert_repeat")) == 120
    assert [letter.at - got("SMS")[0].at for letter in got("SMS")] == [0, 30, 120, 480, 1920]


def test_of_faults_only_those_of_chat_reach_an_entry_for_alerts(idle):
    got = watched(idle, Notify("DESK", "dispatchers", alerts_only=True), Notify("CHIEFS"))
    idle.hears(cmd.Trouble("Cards reloaded."))
    idle.hears(cmd.Trouble("Telegram is down.", chat=True))
    assert (leads(got("DESK")), got("CHIEFS")) == (["Telegram is"], [])


def test_an_sms_is_an_alpha_page(idle, hooks, notifier):
    got = watched(idle, Notify("SMS"))
    idle.out("/toneout Garvey box 63-2 for a café fire at 9 O’Hare Road, staging at the “old” mill")
    (letter,) = got("SMS")
    notifier(f"{TWILIO}/15550100001").deliver(Message(letter.text, "1", alpha=letter.alpha))
    assert hooks.wait("twilio").text == (
        'BOX ALARM Garvey Box 63-2. 9 O\'Hare Road. Staging: the "old" mill. cafe fire. '
        "Due: Holt Engine"
    )


def test_a_late_sms_with_a_long_address_still_has_all_four(idle, hooks, notifier):
    got = watched(idle, Notify("SMS"))
    place = "4100 🔥 {North} " + "Waukegan " * 18
    idle.chat("/toneout Alder box 46 A-R to the 4th alarm")
    idle.chat(f'/set 1 {{"location": "{place}", "staging": "Lot B, {place}"}}', "/confirm")
    late = Message("", "1", alpha=f"[23 h 59 min late] {got('SMS')[0].alpha}")
    notifier(f"json://{hooks.host}/pager", sms=True).deliver(late)
    text = hooks.wait("pager").text
    assert re.fullmatch(ONE_SMS, text)
    assert text.startswith("(23 h 59 min late) 4TH ALARM Alder Box 46 A-R. 4100 (North) Waukegan")
    assert "Staging: Lot B, 4100 (North) Waukegan" in text


@pytest.mark.parametrize(
    ("url", "priority", "usual", "most"),
    [
        (f"pover://user@{SECRET}?priority=low", lambda it: it.fields["priority"], "-2", "2"),
        ("ntfy://{}/topic?mode=private", lambda it: it.headers.get("X-Priority"), None, "max"),
        (f"gotify://{{}}/{SECRET}", lambda it: it.fields["priority"], 5, 10),
        ("json://{}/hook", lambda it: it.fields["type"], "warning", "failure"),
        (f"bark://{{}}/{SECRET}", lambda it: it.fields.get("level"), None, "critical"),
    ],
    ids=["Pushover", "ntfy", "Gotify", "webhook", "Bark"],
)
def test_a_mayday_has_the_services_top_priority(hooks, notifier, url, priority, usual, most):
    it = notifier(url.format(hooks.host))
    for dire in (False, True):
        it.deliver(Message("MAYDAY", "1", dire=dire))
    assert [priority(posted) for posted in hooks.sent] == [usual, most]


def test_a_mayday_by_e_mail_is_marked_urgent(smtp, notifier):
    for dire in (False, True):
        notifier(smtp.url()).deliver(Message("MAYDAY\nHeard on Red", "1", dire=dire))
    assert [(it["Subject"], it["X-Priority"], it["Importance"]) for it in smtp.mail] == [
        ("MAYDAY", None, None),
        ("MAYDAY", "1", "high"),
    ]


@pytest.mark.parametrize("form", ["text", "html"])
def test_text_stays_text_in_e_mail(smtp, notifier, form):
    notifier(smtp.url(f"&format={form}&emojis=yes")).deliver(Message(HOSTILE, "1"))
    (mail,) = smtp.mail
    body = mail.get_body(("html", "plain"))
    shown = body.get_content().strip()
    if form == "html":
        assert "<" not in shown
        shown = unescape(shown).replace("\N{NO-BREAK SPACE}", " ")
    assert (body.get_content_subtype(), shown) == (form.replace("text", "plain"), HOSTILE)
    assert not re.search(r"[<*\[`]", mail["Subject"])
    assert list(mail.iter_attachments()) == []


def test_text_stays_text_in_markdown_and_pings_nobody(hooks, notifier):
    notifier(f"gotify://{hooks.host}/{SECRET}?format=markdown").deliver(Message(HOSTILE, "1"))
    html = MarkdownIt().renderInline(hooks.sent[0].text)
    assert ("<" in html, unescape(html)) == (False, HOSTILE)
    notifier(f"mmost://{hooks.host}/{SECRET}").deliver(Message("at @channel <!here>", "1"))
    assert not re.search(r"@\w|<!", hooks.sent[1].fields["text"])


@pytest.mark.parametrize(
    ("url", "field"),
    [(f"discord://{'1' * 24}/{'t' * 64}", "content"), (f"mmost://{{}}/{SECRET}", "text")],
    ids=["Discord", "Mattermost"],
)
def test_text_stays_text_where_plain_text_is_read_as_markdown(hooks, notifier, url, field):
    notifier(url.format(hooks.host)).deliver(Message(HOSTILE, "1"))
    html = MarkdownIt().renderInline(hooks.sent[0].fields[field])
    assert "<" not in html
    assert unescape(html).replace("\N{ZERO WIDTH SPACE}", "").endswith(HOSTILE)


def test_one_bad_number_does_not_page_the_others_again(hooks, notifier):
    it, page = notifier(f"{TWILIO}/15550100001/15550100002"), Message("BOX ALARM", "1")
    hooks.refusing = {"+15550100002"}
    with pytest.raises(RejectedError, match="only some"):
        it.deliver(page)
    hooks.refusing = set()
    it.deliver(page)
    assert [posted.fields["To"] for posted in hooks.sent] == ["+15550100001", "+15550100002"]


@pytest.mark.parametrize(
    ("fault", "kind", "cause"),
    [
        (503, UnreachableError, "it answered 503"),
        (429, UnreachableError, "it answered 429"),
        ("reset", UnreachableError, "no connection"),
        (401, RejectedError, "it answered 401"),
    ],
)
def test_a_failure_names_its_cause_and_not_the_url(hooks, notifier, caplog, fault, kind, cause):
    hooks.faults[""] = [fault]
    with pytest.raises(UnreachableError, match=cause) as raised:
        notifier(f"ntfy://{hooks.host}/{SECRET}?mode=private").deliver(Message("Fire", "1"))
    assert raised.type is kind
    assert SECRET not in f"{raised.value}{caplog.text}"


@pytest.mark.parametrize(
    ("service", "status", "code", "kind"),
    [
        ("ntfy", 429, 42901, UnreachableError),
        ("ntfy", 500, 50001, UnreachableError),
        ("ntfy", 413, 41303, RejectedError),
        ("twilio", 429, 20429, UnreachableError),
        ("twilio", 503, 20503, UnreachableError),
        ("twilio", 400, 21211, RejectedError),
    ],
)
def test_an_outage_is_known_behind_a_services_own_code(
    hooks, notifier, service, status, code, kind
):
    route, url = {
        "ntfy": ("", f"ntfy://{hooks.host}/{SECRET}?mode=private"),
        "twilio": ("twilio", f"{TWILIO}/15550100001"),
    }[service]
    hooks.faults[route] = [(status, code)]
    with pytest.raises(UnreachableError, match=f"it answered {status}") as raised:
        notifier(url).deliver(Message("MAYDAY", "1"))
    assert raised.type is kind


@pytest.mark.parametrize(
    "url",
    ["", SECRET, f"nosuch://{SECRET}", f"twilio://{SECRET}", f"json://127.0.0.1, json://{SECRET}"],
)
def test_a_bad_url_is_refused_by_its_variable(notifier, caplog, url):
    with pytest.raises(BotError, match=r"(in|notify:) URL") as raised:
        notifier(url)
    assert SECRET not in f"{raised.value}{caplog.text}"


def test_the_doctor_sends_a_test_only_when_asked(hooks, monkeypatch):
    monkeypatch.setenv("GOOD", f"json://{hooks.host}/good/{SECRET}")
    monkeypatch.setenv("BAD", f"json://{hooks.host}/bad/{SECRET}")
    hooks.faults["bad"] = [403]
    for slow in ("hearing", "voice", "devices", "database"):
        monkeypatch.setattr(Doctor, f"_check_{slow}", lambda _: ())

    def verdicts(notify):
        config = Config(notify=(Notify("GOOD"), Notify("BAD"), Notify("UNSET")))
        found = list(Doctor(config, running=False, key=False, listen=0, notify=notify).examine())
        assert SECRET not in str(found)
        return [each.verdict for each in found if each.part in ("notify", "chat")]

    assert (verdicts(notify=False), hooks.sent) == (["ok", "ok", "failed"], [])
    assert verdicts(notify=True) == ["ok", "failed", "failed"]
    assert hooks.wait("good").text.startswith("TEST")


async def test_what_apprises_libraries_log_is_dropped_too(hooks, notifier, monkeypatch):
    lines, post = [], requests.Session.send

    def noisy(session, request, **options):
        logging.getLogger("urllib3").warning("Failed to parse headers (url=%s)", request.url)
        return post(session, request, **options)

    monkeypatch.setattr(requests.Session, "send", noisy)
    monkeypatch.setattr(logging.root, "handlers", [])
    log_through(lines.append, [])
    await notifier(f"json://{hooks.host}/hook/{SECRET}").send(None, Message("Fire", "1"))
    logging.getLogger("urllib3").warning("another's")
    logging.captureWarnings(False)
    assert hooks.sent
    assert [line.rpartition(": ")[2] for line in lines] == ["another's"]
