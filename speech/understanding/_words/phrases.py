"""The phrases that mean something on a fire channel.

In a phrase `a|b` is either word and `a?` may be left out. The longest phrase wins.
"""

import itertools
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from cards.model import Apparatus
from engine.terms import Status
from speech.understanding._words.tokens import split, vocabulary


class Cue(Enum):
    # Found by looking, not listed here
    DEPARTMENT = auto()
    DIVISION = auto()
    BOX = auto()
    LEVEL = auto()
    REACH = auto()
    ALARM_NUMBER = auto()
    UNIT = auto()  # a company's number, with no apparatus before it
    # Companies
    APPARATUS = auto()
    EQUIPMENT = auto()
    STATUS = auto()
    ABLE = auto()  # "respond", "make it": a refusal when negated
    BUSY = auto()
    AVAILABLE = auto()
    CLEAR = auto()
    QUARTERS = auto()
    SCENE = auto()
    EVERYONE = auto()
    INSTEAD_OF = auto()
    EXCEPT = auto()
    # Who is talking
    US = auto()
    COMMAND = auto()
    # Requests
    WANT = auto()
    MOVE = auto()
    UPGRADE = auto()
    INTERDIVISIONAL = auto()
    A_BOX = auto()
    STILL = auto()
    STRIKE_OUT = auto()
    DRILL = auto()
    RADIO_DRILL = auto()
    NON_EMERGENCY = auto()
    SECOND_INCIDENT = auto()
    WITHDRAW = auto()
    # Announcements
    TO_ALL = auto()
    DUE_LIST = auto()
    RECALL = auto()
    # Second thoughts
    CORRECTION = auto()
    APOLOGY = auto()
    NOTHING = auto()  # looks like a shorter phrase, and is not


Meaning = tuple[Cue, object]

VERBS = (Cue.STATUS, Cue.ABLE, Cue.BUSY, Cue.AVAILABLE, Cue.CLEAR)  # what is said of a company
HOMEWARD = (Status.RELEASED, Status.RETURNED)
COMPANIES = (Cue.DEPARTMENT, Cue.APPARATUS, Cue.EQUIPMENT, Cue.UNIT, Cue.EVERYONE)

STREETS = vocabulary(
    "street st avenue ave road rd drive dr lane ln court ct boulevard blvd highway hwy parkway "
    "pkwy place way circle trail terrace route plaza"
)

_PHRASES: dict[Meaning, str] = {
    (Cue.APPARATUS, Apparatus.ENGINE): "engine|engines|eng|pumper|pumpers|squirt company?",
    (
        Cue.APPARATUS,
        Apparatus.TENDER,
    ): "water? tender|tenders|tanker|tankers|tnk|tinder|tinders truck?",
    (Cue.APPARATUS, Apparatus.TRUCK): """truck|trucks|trk company?; ladder|ladders|letter|latter
        truck|company?; tower|towers|aerial|aerials|snorkel|quint|platform ladder|truck?""",
    (Cue.APPARATUS, Apparatus.SQUAD): "squad|squads company?; heavy? rescue|rescues squad?",
    (
        Cue.APPARATUS,
        Apparatus.AMBULANCE,
    ): """als|bls? ambulance|ambulances|ambo|ambos|amb|ems; als|bls unit;
        med|medic|medics|paramedic|paramedics unit?""",
    (Cue.APPARATUS, Apparatus.CHIEF): """battalion|italian|batt|deputy|assistant|duty chief?;
        chief|chiefs officer?; bc; command car""",
    (Cue.APPARATUS, Apparatus.SPECIAL): "special unit|equipment?",
    (Cue.EQUIPMENT, "Hazmat Team"): """hazmat team|unit|techs|technicians; haz mat team|unit;
        hazardous materials team""",
    (Cue.EQUIPMENT, "Dive Team"): "dive|sonar team|unit; divers; water|swiftwater rescue team",
    (Cue.EQUIPMENT, "Technical Rescue Team"): """technical|tech|trench rescue team; trt team?;
        collapse|rope team""",
    (Cue.EQUIPMENT, "Wildland Team"): "wildland team",
    (Cue.EQUIPMENT, "Mechanics Team"): "mechanic|mechanics team; mechanical support",
    (Cue.EQUIPMENT, "Investigators"): """fire|arson? investigator|investigators;
        fire|arson? investigation|investigations|investigative team|unit; cause and origin team?""",
    (
        Cue.EQUIPMENT,
        "Air Unit",
    ): """air|cascade unit|truck|supply|van|trailer|wagon|rig; cascade system?;
        mobile air; light and air unit|truck?; air and light unit|truck?""",
    (Cue.EQUIPMENT, "Rehab"): "rehab unit|truck|bus|van|trailer?",
    (Cue.EQUIPMENT, "Canteen"): "canteen unit|truck|van?",
    (Cue.EQUIPMENT, "Brush Truck"): "brush|grass truck|unit|rig|trucks|units|rigs",
    (Cue.EQUIPMENT, "Foam Unit"): "foam unit|trailer|truck",
    (Cue.EQUIPMENT, "Boat"): "rescue? boat|boats",
    (
        Cue.EQUIPMENT,
        "Command Van",
    ): "command|communications van|trailer|bus; mobile command post|unit?",
    (Cue.EQUIPMENT, "Light Unit"): "light|lighting unit|truck|tower|wagon",
    (Cue.EQUIPMENT, "Drone Team"): "drone team|unit?",
    (Cue.STATUS, Status.ACKNOWLEDGED): """acknowledge|acknowledges|acknowledging|acknowledged|ack;
        message|page? received; copy|copies|copied|roger; 10 4;
        got|has|have the page|tones|box|call; direct on the|that|your box|page;
        assembling|gathering|getting|mustering a? crew; clear on the|your|that box|page|call?;
        rounding up a crew; paging|toning out? a|our|the crew""",
    (Cue.STATUS, Status.RESPONDING): """responding|enroute|inroute|rolling|underway|coming|inbound;
        en|in|on|and|an|n route|root|rout; on the|our|its|my|their way; on the road; headed;
        heading; out the door; 10 76; leaving|left quarters; departed|departing; on way;
        show us|me going; changing quarters; we are going; responds; pulling|pulled out;
        leaving|left the|our station|house|firehouse; minute|minutes out|away; turning out;
        just left; out of the barn|house; going to the scene;
        rolling out; on the move; show|put us|me on the|your box""",
    (Cue.STATUS, Status.STAGED): """staged; staging; in|at the? staging area?;
        in|at the? level 1|2|i|ii staging?; level 1|2|i|ii staging|staged;
        standing by level 1|2;
        arrived|arriving in|at? the? staging; on scene|location in|at the? staging;
        got|pulled|pulling|rolled to|into the? staging area?; reached the? staging area?;
        made it to the? staging area?; standing by in|at the? staging area?""",
    (Cue.STATUS, Status.ON_SCENE): """on|at the? scene|seen; on location|site; onscene;
        arrived|arriving on|at? the? scene?; 10 23; pulling up; got|gotten to the scene|fireground;
        made it to the scene|fireground; made the scene;
        reached the scene|fireground; pulled up to the scene;
        on|at the fireground; on|at the fire ground; out; out at the scene; pulled up;
        is|am|are with command; out? at the command post; on|at the fire scene;
        out on the? scene""",
    (Cue.STATUS, Status.AT_QUARTERS): """in|at your|their|the? quarters; at|in your|the? station;
        arrived|arriving at|in your|the? quarters|station; standing by at|in""",
    (Cue.STATUS, Status.RELEASED): """released|release|releasing|returning; picking|picked up;
        can|may return|disregard|cancel; can|may both|all? go home|back;
        can|may pick up;
        heading|headed|going home|back; on the|our|its way home|back; en|in route home|back;
        clear|cleared|clearing of|from? the? scene; leaving|left the scene;
        cut|cutting|turned|turning loose;
        turn|send them|him|it around|back|home; cut them|him|it|us loose; taking up;
        free|clear to go|leave|return; can|may stand down; can|may clear;
        is|are not needed|required;
        no longer needed|required; can|may go back in service; done with us|me;
        cleared by command;
        can|may turn around|back; turned|turning around|back;
        been|were|was|got cancelled|canceled|disregarded""",
    (Cue.STATUS, Status.RETURNED): """returned; back in|at our|the? quarters|station|house|town;
        back home; back in the|our? own? division|district|area|territory;
        back in the barn""",
    (
        Cue.STATUS,
        Status.UNAVAILABLE,
    ): """unavailable; unable; out of service; oos; is down; no crew|manpower;
        no staffing|personnel|driver; broke|broken down; in the shop;
        down|out for a? pump|annual? repair|repairs|maintenance|test|testing|service;
        short staffed|handed; understaffed|unstaffed;
        have|has|need to pass|decline; declines|declining|declined; count us out;
        not|nobody to send|staff;
        mechanical problem|problems|failure|issue|issues; will not start; lack of personnel;
        take|takes|taking|took a pass; pass|passes|passing|passed; is|are|as a pass; decline;
        negative on|for; no can do; a no on|for|go;
        take us off; scratch|skip|replace|pass us; scratch our; fill behind us;
        got|have|has nobody;
        go to the next due; send|find somebody|someone else; been pulled for|off;
        nothing to send; have to say no; have|has|had|got to turn around|back;
        being? diverted|rerouted; flat tire; dead battery;
        turn|turning it|this|that 1? down; sit|sitting this 1? out; nobody|none available|showed;
        no 1 available|showed; no response to the|our page|tones; off the road; 10 7""",
    (
        Cue.ABLE,
        None,
    ): """respond; make it; make the|that|this|your box|call|run;
        send|sending|supply|provide|staff|cover|fill|filling|come|help|go;
        continue|continuing|proceed|complete|assist|accept|handle|attend|roll|honor;
        able to?; take it|this|that; do it; get out; man|muster|field|spare|crew;
        get|have|raise|find a|an|the|enough|any crew|people|driver|operator|engineer|guys;
        have the? manpower|staffing|personnel|anybody|anyone""",
    (Cue.BUSY, None): """tied up; committed; on|at|to|with|working another|a call|run|job;
        on|at|to|with|working another fire|incident|alarm; our|their own call|fire|incident;
        call|fire|incident of our|their|my own; out on a call|run|transport;
        on a transport; on an ems|ambulance call|run""",
    (Cue.AVAILABLE, None): "available; back? in service; returned to service; 10 8",
    (Cue.CLEAR, None): "clear|cleared|clearing",
    (
        Cue.QUARTERS,
        None,
    ): """change|changing of quarters; change quarters; coq; move up; to cover|fill your|the
        station""",
    (Cue.SCENE, None): "to the scene",
    (Cue.EVERYONE, None): """all of? our|the|remaining|other? companies|units|apparatus|equipment;
        all the? incoming|inbound|responding|mabas companies|units; the rest|balance|remainder;
        all mutual aid companies|units?; both;
        everyone|everybody|anything|anyone; all; any units""",
    (Cue.INSTEAD_OF, None): """filling|fill in? for; in place of; instead of; replacing; in for;
        to replace; in lieu of; covering for""",
    (Cue.EXCEPT, None): "except|excepting|besides for?; other than; but; hold|holding|keep|keeping",
    (Cue.MOVE, None): "move|bring",
    (Cue.INTERDIVISIONAL, None): "interdivisional|interdivision box?; inter divisional box?",
    (Cue.US, None): "mabas|mavis|maybus|dispatch|dispatcher|county",
    (Cue.COMMAND, None): "incident? command|commander; ic",
    (Cue.WANT, None): """request|requests|requesting|requested|need|needs|needing|want|wants;
        give|get|send|find me|us; would like; asking|calling|call|ask for; i|we get;
        pull|activate|activating|transmit|transmitting; tone out; strike a|me; start me|us|a;
        special call|calls|called|calling|request; page|call|put out; could|can use; looking for;
        fill out; run the card;
        start|starting|open|initiate|drop|sound; special alarm for""",
    (Cue.UPGRADE, None): """upgrade|upgrading|upgraded|escalate|escalating|bump; up grade;
        jump|elevate to; kick it|this up; go|going to a|the;
        take|bring|make|raise this|it|us up? to? a|the; next alarm|level; another alarm|level;
        additional alarm; skip to; go straight|right|directly to; step this|it up;
        take|bring|move|step the|this box|alarm up; up 1|a|another level|alarm;
        1 more level|alarm""",
    (Cue.A_BOX, None): "box alarm|card?; mabas box|alarm",
    (Cue.STILL, None): "full|working? still alarm|level; still alarm level; full|working still",
    (Cue.STRIKE_OUT, None): """strike|striking|struck|strikes|stricken|stuck it|this|that? out;
        strikeout; strike it;
        strike|striking the|this|our mabas? box; box alarm? is? struck;
        strike at the box;
        box? alarm? can|may be struck out?;
        strike this|that 1 out; is|been struck out?; close|closing out the|this|our box;
        secure|terminate the|this|our mabas? box""",
    (Cue.DRILL, None): "response? drill; training exercise",
    (Cue.RADIO_DRILL, None): "radio only? drill",
    (Cue.NON_EMERGENCY, None): """non emergency|emergent; nonemergency|nonemergent;
        no|without lights and|or|no? siren|sirens; with the? flow of traffic""",
    (Cue.SECOND_INCIDENT, None): "2nd|separate|new|different incident|fire",
    (Cue.WITHDRAW, None): """disregard|cancel|canceling|cancelling; never mind; belay that;
        hold off; stand by on""",
    (Cue.TO_ALL, None): """to|2? all locals|local|vocals; attention all|companies|units;
        to all departments|stations|agencies""",
    (Cue.DUE_LIST, None): "due|do to respond; following departments",
    (Cue.RECALL, None): "2nd page; a fill in for; a special call for; units due on",
    (Cue.CORRECTION, None): """correction; i mean|meant; make|scratch|strike|check that; no wait;
        or rather; change that to?; no make it;
        my mistake; that should be; i misspoke""",
    (Cue.APOLOGY, None): "sorry|actually; excuse me",
    (Cue.NOTHING, None): """go ahead; radio check; fire|alarm box; loud and clear;
        u n route|root|roots;
        to|for the? staging area?; fire truck; all clear; command post;
        staging supervisor|manager|officer; staging area manager;
        how copy; good copy; smoke|flames|fire coming; water tower;
        box truck|store; pull up; coming up|from; returning your; box is in;
        returning|back to the? staging|scene|fire|rehab|fill|dump|hydrant|building;
        heading|headed|going back to the? staging|scene|fire|rehab|fill|dump|hydrant|building;
        leaving|left|from staging; out of staging; pass alarm|device;
        ground|roof|attic|extension ladder|ladders; squad car|cars; police chief""",
}


def spellings(phrase: str) -> Iterator[tuple[str, ...]]:
    choices = [
        [*word.removesuffix("?").split("|"), *([""] if word.endswith("?") else [])]
        for word in phrase.split()
    ]
    for chosen in itertools.product(*choices):
        yield tuple(word for word in chosen if word)


@lru_cache(maxsize=16)
def phrase_book(local: tuple[tuple[str, Meaning], ...] = ()) -> dict[tuple[str, ...], Meaning]:
    """Every spelling of every phrase; a division's own words take precedence."""
    book = {
        spelling: meaning
        for meaning, phrases in _PHRASES.items()
        for phrase in phrases.split(";")
        for spelling in spellings(phrase)
    }
    return book | {tuple(w.text for w in split(words)): meaning for words, meaning in local}


# No run of these alone is taken for a misheard name.
COMMON = vocabulary(
    "a an and are as at be been both but by can do for from had has have i if in is it its me my "
    "no not now of okay on or our so that the their them then there they this to too up us was we "
    "were will with yes yet you your fire department division alarm level number station scene"
)

# Nor is one of these part of a name that we do not know.
ORDINARY = COMMON | vocabulary(
    """about add additional affirmative after again ahead all also am another any back before being
    call calling copy could did does down extra get getting give go going gone good got he hear her
    here him his how just keep know let like make more multiple need negative next off ok one only
    order other out over please put right said same say see send she should show some start still
    take tell than thanks these think those time victims what when where which who why would yeah"""
)

# What goes before "fire", "leak" or "rescue" in the nature of an incident.
KINDS_OF = vocabulary(
    "structure house barn brush grass warehouse building apartment commercial residential working "
    "garage factory school vehicle field gas chemical mass water trench bus train hazardous"
)
