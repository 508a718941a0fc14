"""What the verbs of a report say: "can't make it", "clear", "not on scene yet"."""

from engine.board import Company
from engine.terms import Status
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import Party, commanding, its_rig
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words.harmless import PEOPLE, PREPOSITIONS
from speech.understanding._words.phrases import HOMEWARD, Cue
from speech.understanding._words.tokens import vocabulary

EITHER = (Status.RESPONDING, Status.UNAVAILABLE)
_OF_THE_TRIP = vocabulary("respond make come continue continuing proceed complete")
_CATCHES = vocabulary("but however not no nobody nothing negative unfortunately sorry")
_AFTER_THE_PLACE = vocabulary("is has was will location moved")
_SMALL_TROUBLES = vocabulary("copy hear read understand reach raise contact locate find see")


def statuses_of(sentence: Sentence, verbs: list[Tag], party: Party) -> tuple[Status, ...]:
    """What the verbs say together: nothing, one status, or rivals to ask about."""
    due = (
        sentence.situation.companies(party.department, party.apparatus) if party.department else []
    )
    under_way = bool(due) and not any(company.unanswered for company in due)
    verbs = [verb for verb in verbs if not _only_the_place(sentence, verb, verbs)]
    verbs = [verb for verb in verbs if not (under_way and _of_its_work(sentence, verb))]
    said = list(dict.fromkeys(status for verb in verbs for status in _meaning(sentence, verb)))
    if said and not sentence.typed and _taken_back(sentence, verbs):
        return ()
    if any(_is_busy(sentence, verb) for verb in verbs):
        # "Responding to another call" is a refusal; "responding from another call" is not.
        return EITHER if {Status.STAGED, *HOMEWARD}.intersection(said) else (Status.UNAVAILABLE,)
    if said == [Status.ACKNOWLEDGED]:
        return () if not sentence.typed and _has_a_catch(sentence, verbs) else tuple(said)
    said = [status for status in said if status is not Status.ACKNOWLEDGED]
    return _together(said, due) if said else _hinted(sentence, verbs, party)


def _together(said: list[Status], due: list[Company]) -> tuple[Status, ...]:
    """Statuses, in the order said, are one only where they tell one story."""
    rivals = tuple(status for status in Status if status in said)
    if set(said) == {Status.UNAVAILABLE, Status.RELEASED}:
        # "Out of service and returning" needs a fill-in only if it never got there.
        if due and not any(company.status.before(Status.STAGED) for company in due):
            return (Status.RELEASED,)
        return (Status.UNAVAILABLE,) if said[0] is Status.UNAVAILABLE else rivals
    if Status.UNAVAILABLE in said or said[0] is Status.RESPONDING:
        return rivals
    homeward = any(status in HOMEWARD for status in said)
    return (Status.STAGED,) if Status.STAGED in said and not homeward else rivals[-1:]


def _taken_back(sentence: Sentence, verbs: list[Tag]) -> bool:
    """Whether a correction follows that put nothing in the place of anything."""
    markers = [tag for tag in sentence.all(Cue.CORRECTION) if tag.start >= verbs[-1].end]
    return bool(markers) and not any(tag.start >= markers[-1].end for tag in sentence.tags)


def _is_busy(sentence: Sentence, verb: Tag) -> bool:
    return (
        verb.cue is Cue.BUSY and sentence.mood(verb) is Mood.STATED and not _is_past(sentence, verb)
    )


def _is_past(sentence: Sentence, verb: Tag) -> bool:
    lead = verb.start - 1 - (sentence.word(verb.start - 1) == "not")
    still_so = verb.value in HOMEWARD or sentence.word(verb.start) == "unable"
    return sentence.word(lead) in ("was", "were") and not still_so


def _only_the_place(sentence: Sentence, verb: Tag, verbs: list[Tag]) -> bool:
    """As in "staging is full", or a read-back: "en route, staging at the school"."""
    if sentence.word(verb.start) != "staging":
        return False
    reads_back = any(other.value in (Status.ACKNOWLEDGED, Status.RESPONDING) for other in verbs)
    return reads_back or sentence.word(verb.end) in _AFTER_THE_PLACE


def _of_its_work(sentence: Sentence, verb: Tag) -> bool:
    """Once a company has set out, what it "can't supply" or is "tied up" with is no refusal."""
    if verb.cue is Cue.BUSY:
        elsewhere = {"another", "own"}.intersection(word.text for word in sentence.words)
        return sentence.word(verb.start) in ("tied", "committed") and not elsewhere
    if verb.cue is Cue.ABLE:
        return sentence.word(verb.start) not in _OF_THE_TRIP
    return verb.value is Status.UNAVAILABLE and sentence.among_themselves


def _has_a_catch(sentence: Sentence, verbs: list[Tag]) -> bool:
    """In "copy, but we have nobody home" the news is in the words that were not understood."""
    rest = {word.text for word in sentence.words[verbs[0].start :]}
    if rest & (_CATCHES - {"not"} if "yet" in rest else _CATCHES):
        return True
    of_its_rig = any(
        rig.start > verbs[-1].start
        and sentence.word(rig.start - 1) in ("our", "the")
        and sentence.word(rig.start - 2) not in PREPOSITIONS
        and not sentence.accounts.leaves_nothing_over(rig.start)
        for rig in sentence.all(Cue.APPARATUS)
    )
    statuses = [verb for verb in verbs if verb.cue is Cue.STATUS]
    unclear = any(sentence.mood(verb) is Mood.UNCLEAR for verb in statuses)
    return of_its_rig or (unclear and not rest & PEOPLE)  # a crew may be on its way in


def _meaning(sentence: Sentence, verb: Tag) -> tuple[Status, ...]:
    mood = sentence.mood(verb)
    status: Status | None = verb.value
    if _is_past(sentence, verb) or sentence.word(verb.start - 2) == "unable":
        return ()  # "unable to copy" acknowledges nothing
    if status is Status.UNAVAILABLE and mood is Mood.STATED:
        return _cannot(sentence, verb)
    if mood is Mood.DENIED:
        return _denied(sentence, verb)
    if mood is Mood.PROMISED:
        coming = status in (Status.RESPONDING, Status.ACKNOWLEDGED) or verb.cue is Cue.ABLE
        if status is Status.UNAVAILABLE:
            return (status,)
        return (Status.ACKNOWLEDGED,) if coming else ()
    if mood is not Mood.STATED:
        return ()
    if verb.cue is Cue.CLEAR and _of_the_alarm(sentence, verb):
        return (Status.RELEASED,)
    if verb.cue is Cue.ABLE:
        if sentence.word(verb.start - 1) == "only":
            return EITHER  # "we can only send one"
        offers = sentence.word(verb.start - 1) == "can" or sentence.word(verb.start).endswith("ing")
        return (Status.ACKNOWLEDGED,) if offers else ()
    if sentence.word(verb.start) == "acknowledge" and _is_bidden(sentence, verb):
        return ()
    return (status,) if status and sentence.word(verb.start - 1) != "from" else ()


def _is_bidden(sentence: Sentence, verb: Tag) -> bool:
    return sentence.pause_before(verb.start) or sentence.word(verb.start - 1) in ("please", "and")


def _of_the_alarm(sentence: Sentence, verb: Tag) -> bool:
    """As in "clear of the Gurnee box". One "clear of the building" is still at work."""
    index = verb.end
    while sentence.word(index) in ("of", "from", "the", "this", "your"):
        index += 1
    bare = sentence.word(verb.start) == "clear" and sentence.word(verb.end) not in ("of", "from")
    if bare or index == verb.end or sentence.pause(verb.end - 1, index):
        return False
    tag = sentence.starting(index)
    if tag and tag.cue is Cue.DEPARTMENT:
        return tag.value.department in sentence.situation.stricken and not its_rig(sentence, tag)
    return sentence.word(index) in ("box", "incident") or bool(tag and tag.cue is Cue.LEVEL)


def _denied(sentence: Sentence, verb: Tag) -> tuple[Status, ...]:
    if verb.value is Status.RESPONDING:
        # From Command, "Gurnee is not responding" may only mean that nobody answers.
        plain = sentence.word(verb.start) in ("responding", "coming")
        return (Status.UNAVAILABLE,) if plain and not commanding(sentence) else EITHER
    return (Status.UNAVAILABLE,) if verb.cue in (Cue.ABLE, Cue.AVAILABLE) else ()


def _cannot(sentence: Sentence, verb: Tag) -> tuple[Status, ...]:
    """A company that is "unable to copy" can still come."""
    if sentence.word(verb.end) != "to" or sentence.pause(verb.end - 1, verb.end):
        return (Status.UNAVAILABLE,)
    what = sentence.starting(verb.end + 1)
    if what and (what.cue is Cue.ABLE or what.value is Status.RESPONDING):
        return (Status.UNAVAILABLE,)
    return () if sentence.word(verb.end + 1) in _SMALL_TROUBLES else EITHER


def _hinted(sentence: Sentence, verbs: list[Tag], party: Party) -> tuple[Status, ...]:
    """What "clear" and "available" mean depends on where the company is."""
    stated = [verb for verb in verbs if sentence.mood(verb) is Mood.STATED]
    cues = {Cue.AVAILABLE if sentence.word(v.start) == "able" else v.cue for v in stated}
    situation = sentence.situation
    companies = situation.companies(party.department, party.apparatus) if party.department else []
    if not companies or not cues & {Cue.CLEAR, Cue.AVAILABLE}:
        return ()
    if all(company.unanswered for company in companies):
        # One lost syllable turns "unavailable" into "available", and "unable" into "able".
        spoken = (Status.ACKNOWLEDGED, Status.UNAVAILABLE)
        return (spoken[:1] if sentence.typed else spoken) if Cue.AVAILABLE in cues else ()
    struck_out = not any(a.working and c in companies for a, c in situation.board.companies())
    both = cues >= {Cue.CLEAR, Cue.AVAILABLE}
    return (Status.RELEASED,) if struck_out or both or sentence.typed else ()
