"""Another division's box: its announcement, and what our companies there say to that division."""

from collections.abc import Iterator

from msgspec.structs import replace

from cards.model import Apparatus, Destination, box_key
from engine import commands as cmd
from engine.board import Alarm
from engine.terms import Reading, Resource, Which
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match
from speech.understanding._readers.details import take_details
from speech.understanding._readers.reports import MAX_READINGS, reports
from speech.understanding._readers.requests import MAX_COMPANIES, as_words
from speech.understanding._words.tokens import names_key, titled

_LIKELIEST = (Apparatus.ENGINE, Apparatus.TRUCK, Apparatus.AMBULANCE)


def is_for_a_neighbour(sentence: Sentence) -> bool:
    """Whether an announcement that names no division is for a town in another."""
    town = _their_town(sentence, sentence.first("their_town"))
    return not sentence.has("division", "our_center") and sentence.situation.is_neighbour(town)


def neighbours_announcement(sentence: Sentence) -> list[cmd.Command]:
    """Its box or its strike-out, with a question if a company of ours cannot be made out."""
    situation, town = sentence.situation, _their_town(sentence, sentence.first("their_town"))
    if situation.is_member(town) or sentence.has("called_off", "strike_out_taken_back"):
        return []
    if strike_out := _strike_out(sentence, town):
        return [strike_out]
    box = _box(sentence, town or "")
    if not (box.box or box.level or box.due):
        return []
    if town:
        return [box, *_called_without_apparatus(sentence, box)]
    if ours := [each.department for each in box.due if situation.is_member(each.department)]:
        names = " and ".join(dict.fromkeys(map(str, ours)))
        doubt = f"Another division calls {names}, and I did not catch where. Use /neighbour:"
        return [cmd.OtherAnnouncement(), cmd.Unsure(f"{doubt} “{sentence.heard}”")]
    return []


def typed_announcement(sentence: Sentence) -> cmd.Command:
    """The same, as a dispatcher enters one that was missed."""
    situation = sentence.situation
    town = _their_town(sentence, sentence.first("their_town") or sentence.at("typed_town", 0))
    if not town:
        return cmd.Unsure(
            "Give the town, its box and our companies, as in "
            "/neighbour Division 2 Carrington box 1300 at 80 Ogden Avenue, Gurnee engine."
        )
    if situation.is_member(town):
        return cmd.Unsure(f"{town} is in our own division. Use /toneout or /follow.")
    box = _box(sentence, town)
    for each in box.due:
        if not situation.names.knows(each.department or ""):
            return cmd.Unsure(f"{each.department} is not in the roster.")
    unread = _called_without_apparatus(sentence, box)
    return _strike_out(sentence, town) or next(iter(unread), box)


def _their_town(sentence: Sentence, found: Match | None) -> str | None:
    if not found:
        return None
    words = found.all("town")[0]
    name, situation = _in_the_roster(sentence, words), sentence.situation
    # A town of theirs may well sound like one of ours, and is not taken for it.
    if situation.is_member(name) and not situation.names.exactly(names_key(sentence.said(words))):
        name = None
    return name or titled(sentence.said(words))


def _in_the_roster(sentence: Sentence, words: Match) -> str | None:
    found = sentence.at("department", words.start)
    if not found or found.end != words.end:
        return None
    name: str | None = found.value.department
    return name


def _strike_out(sentence: Sentence, town: str | None) -> cmd.NeighboursStrikeOut | None:
    if not (ending := sentence.first("announced_strike_out")):
        return None
    phrase = sentence.phrase_at(ending.start)
    if phrase and sentence.mood(phrase) not in (Mood.STATED, Mood.UNACCOUNTED):
        return None
    return cmd.NeighboursStrikeOut(sentence.value("division"), Which(town, sentence.value("box")))


def _box(sentence: Sentence, town: str) -> cmd.NeighboursBox:
    levels = [each.value for each in sentence.all("announced_level")]
    due = dict.fromkeys(each for each in _due(sentence) if each.department != town)
    return cmd.NeighboursBox(
        sentence.value("division"),
        town,
        sentence.value("box"),
        max(levels, default=None),
        take_details(sentence),
        tuple(due),
    )


def _no_roll_call(sentence: Sentence) -> set[int]:
    """The words that name the stricken town, its box, or a place."""
    details = sentence.phrases("nature", "location", "staging", "rally_point")
    spans = [*(each.all("text")[0] for each in details), *sentence.all("their_town", "box")]
    return {at for each in spans for at in range(each.start, each.end)}


def _due(sentence: Sentence) -> Iterator[Resource]:
    """Each company that is read out. All those after "change of quarters" are for that."""
    skipped, at, heading = _no_roll_call(sentence), 0, Destination.SCENE
    while at < len(sentence.words):
        if found := None if at in skipped else sentence.at("due_group", at):
            yield from _companies(sentence, found, heading)
        elif found := sentence.at("quarters", at):
            heading = Destination.QUARTERS
        elif found := sentence.at("to_the_scene", at):
            heading = Destination.SCENE
        at = found.end if found else at + 1


def _companies(sentence: Sentence, group: Match, heading: Destination) -> Iterator[Resource]:
    for rig in group.all("due_rig"):
        equipment, count = rig.get("equipment"), min(rig.get("count") or 1, MAX_COMPANIES)
        kind = Apparatus.SPECIAL if equipment else Apparatus(rig.get("apparatus"))
        to = Destination.QUARTERS if rig.first("to_quarters") else heading
        towns = [each for each in group.parts if each.name == "town"]
        for town in towns:
            name = _in_the_roster(sentence, town) or titled(sentence.said(town))
            yield Resource(kind, 1 if towns[1:] else count, name, equipment, to)


def _called_without_apparatus(sentence: Sentence, box: cmd.NeighboursBox) -> list[cmd.Command]:
    """A question for our departments that are named with no apparatus, and are on no card."""
    situation, skipped = sentence.situation, _no_roll_call(sentence)
    known = {each.department for each in box.due}
    for card in situation.binder.in_force(situation.today):
        if (card.department, box_key(card.box)) == (box.stricken, box.box):
            known |= card.departments
    for alarm in situation.neighbours_boxes:
        if alarm.stricken == box.stricken:
            known |= {company.rig.department for company in alarm.now.companies}
    named = (each.value for each in sentence.all("department") if each.start not in skipped)
    names = dict.fromkeys(name for each in named for name in each.candidates)
    if not (ours := [name for name in names if situation.is_member(name) and name not in known]):
        return []
    division = f"Division {box.division} " if box.division else ""
    request = as_words(cmd.Request(Which(box=box.box), box.level, box.details))
    readings = [
        Reading(f"{name} {kind}", f"/neighbour {division}{box.stricken} {request}. {name} {kind}")
        for kind in _LIKELIEST
        for name in ours
    ]
    doubt = f"{box.stricken} may have {' and '.join(ours)} due, and I cannot tell with what:"
    return [cmd.Unsure(f"{doubt} “{sentence.heard}”", tuple(readings[:MAX_READINGS]))]


def at_a_neighbours_box(sentence: Sentence) -> list[cmd.Command]:
    """The reports, in traffic for another division, of our companies at a box that we follow."""
    divisions = {each.value for each in sentence.all("division")}
    alarms = [
        alarm
        for alarm in sentence.situation.neighbours_boxes
        if not (alarm.outbound and divisions) or alarm.outbound in divisions
    ]
    found: list[cmd.Command] = []
    for report in reports(sentence) if alarms else ():
        if isinstance(report, cmd.Report):
            fitting = [alarm for alarm in alarms if _is_about(report, alarm)]
            found += [replace(report, which=Which(each.stricken)) for each in fitting[:1]]
    return found


def _is_about(report: cmd.Report, alarm: Alarm) -> bool:
    if report.which.stricken:
        return report.which.stricken == alarm.stricken
    there = (each.rig.answers_to(report.department, report.apparatus) for each in alarm.away)
    return bool(report.department) and any(there)
