"""Our own dispatcher's side. Only its passes, releases, calls and changes count."""

from dataclasses import replace

from cards.model import Apparatus
from engine.commands import Amend, CallAnnouncement, Command, Report
from engine.terms import Details, Resource, Status, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, alarm_named, parties_in
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match
from speech.understanding._readers.details import new_address, take_details
from speech.understanding._readers.reports import reports


def dispatchers_side(sentence: Sentence) -> list[Command]:
    situation = sentence.situation
    ours = [alarm for alarm in situation.board.open_alarms if not alarm.neighbours]
    if not ours or sentence.has("announced_strike_out"):
        return []
    town = sentence.first("stricken")
    which = alarm_named(sentence, town.value.department if town else None)
    alarms = [alarm for alarm in ours if alarm.answers_to(which)]
    its_level = all(each.value <= a.now.level for each in sentence.all("level") for a in alarms)
    if not alarms or not its_level or _another_towns(sentence):
        return []
    of_ours = [
        report
        for report in reports(sentence)
        if isinstance(report, Report) and report.department
        if situation.companies(report.department, report.apparatus)
    ]
    passes = [report for report in of_ours if report.status is Status.UNAVAILABLE]
    releases = [report for report in of_ours if report.status is Status.RELEASED]
    return [*passes, *releases, *_calls(sentence, which, passes)] or _changes(sentence, which)


def _another_towns(sentence: Sentence) -> bool:
    """Box numbers repeat, so the name before one says whose it is; and so may a strange address."""
    situation, box = sentence.situation, sentence.first("box")
    before = [
        each.value.department
        for each in sentence.all("department")
        if box and each.start < box.start
    ]
    owners = situation.boxes.get(box.value, set()) if box else set()
    if before and before[-1] in owners - situation.stricken:
        return True
    if sentence.has("stricken"):
        return False
    places = [each.all("text")[0] for each in sentence.phrases("location")]
    known = any(
        sentence.at("on_a_worksheet", at) for p in places for at in range(p.start, p.end - 1)
    )
    elsewhere = places and not known and not sentence.has("the_address")
    return bool(elsewhere) or sentence.has("strange_town", "for_another_town")


def _calls(sentence: Sentence, which: Which, passes: list[Report]) -> list[Command]:
    situation, due = sentence.situation, sentence.has("now_due")
    fill_in = bool(passes or sentence.has("fill_in"))
    special = sentence.has("special_call") or (due and not sentence.has("level", "want"))
    # Command is offered companies, and told of those that will be toned out.
    only_told = sentence.call.to(Role.COMMAND) and not (passes or due)
    if not (fill_in or special) or only_told or sentence.has("no_call"):
        return []
    leaving = [report.department for report in passes]
    leaving += [each.get("department").department for each in sentence.all("replaced")]
    replaced = [c.rig for _, c in situation.board.companies() if c.rig.department in leaving]
    kinds = [rig.apparatus for rig in replaced] or [
        each.value for each in sentence.all("apparatus")
    ]
    calls: dict[Command, None] = {}
    for party in (p for each in sentence.all("due_company") for p in _due(sentence, each)):
        kind = party.apparatus or (Apparatus(kinds[0]) if len(set(kinds)) == 1 else None)
        if party.department in (None, *leaving, *situation.stricken) or not kind:
            continue
        replaces = next((rig.department for rig in replaced if rig.apparatus is kind), None)
        if replaces and not passes and situation.companies(replaces, kind):
            calls[Report(replaces, kind, Status.UNAVAILABLE, which)] = None
        company = Resource(kind, 1, party.department, party.equipment)
        calls[CallAnnouncement(company, which, fill_in, replaces)] = None
    return list(calls)


def _due(sentence: Sentence, match: Match) -> list[Party]:
    """ "Calloway is due with an ambulance" names one company."""
    town, *rigs = parties_in(sentence, match)
    return [replace(rig, name=town.name) for rig in rigs] or [town]


def _changes(sentence: Sentence, which: Which) -> list[Command]:
    """Told to everyone. What one company is told is only a reminder."""
    details = take_details(sentence)
    to_all = sentence.call.of(Role.ALL) or sentence.has("to_all", "attention")
    news = Details(
        location=new_address(sentence, details),
        staging=details.staging,
        talk_group=details.talk_group,
        non_emergency=details.non_emergency,
    )
    told: list[Command] = []
    if to_all and not sentence.has("want", "level", "due_list") and news != Details():
        told.append(Amend(news, which, announced=True))
    if details.cad and not sentence.call.to(Role.COMPANY):  # a company's is its own department's
        told.append(Amend(Details(cad=details.cad), which))
    return told
