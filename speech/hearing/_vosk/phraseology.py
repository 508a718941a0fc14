"""What is said on a MABAS channel, and about how often. What it means is the parser's business.

A rule's alternatives are split by `;`, and one that begins `3:` is three times as common. `a|b`
is either, `a?` may be left out, `$rule` is another rule, `<kind>` is any phrase of that kind, and
`*` is any word at all. Whatever would make an action wrong belongs here as much as what makes it
right: questions, negations, other divisions' traffic. Words that are not here can still be heard.
"""

import random
import re
from collections.abc import Iterator, Mapping

PAUSE = ","

_RULES = {
    "traffic": """10: $report; 4: $request; 2: $order; 3: $announcement; 5: $question; 2: $danger;
        3: $hail? $remark; 6: $hail? * * $words""",
    "words": "*; * *; * * *; * * * *",
    "us": "6: Division <division>; 3: MABAS Division <division>; dispatch|County|MABAS; <centre>",
    "call": """6: $us; $us from; $us this is; 2: $caller to $us; $us from $caller;
        <stricken>? Command from|to $caller""",
    # The dispatcher asks and tells, but neither reports nor requests.
    "hail": "6: $call; 2: $us to $caller; <department> , <department>; <rig> <unit> , <rig> <unit>",
    "caller": "3: <department>; <department> Fire; 2: $company; 2: <stricken> Command",
    "company": """6: <company> $unit; 2: <department> <rig> $unit; <department> Fire?; <rig> *;
        * <rig> $unit""",
    "unit": "10: ; 3: <unit>; *",
    "report": """8: $call? $company $state; 2: <department> Fire? to $us our|the <rig> $state;
        * to $us our|the <rig> $state; $company to $us $we? $state;
        $call? $company and $company both|are? <status>;
        $call? show $company <status>; $call? $company $state $call? $company $state;
        $call? $company $we $state; $call? <department> $sends $state?;
        $us from <department> $sends""",
    "sends": """has a|an|one <rig>; is? responding|sending with? a|an|one <rig>;
        we will|won't be sending our|a|an <rig>; we have no crew|manpower for the|our <rig>""",
    "we": "we're; we are; we; I'm; be advised",
    "state": """5: <status> $more; 4: is <status> $more; has $done $more; is now <status>;
        $done $more; 4: is? $going $to?; $refusal $more; acknowledges the page;
        2: is? not <status> yet?; has not been? released|arrived yet?; $not_yet""",
    "not_yet": """isn't|wasn't <status> yet?; hasn't been? released|arrived|responded|left yet?;
        will|should be <status> soon|shortly?; will be <status> in * minutes; is almost <status>""",
    "going": "3: responding; 3: en route; in route; on route; on the way; rolling|arriving",
    "done": """2: arrived; 2: arrived in|at staging; arrived on scene; been released;
        arrived at the scene|station; no crew""",
    "refusal": """cannot|can't respond; is|are? unable to respond; will not be responding;
        is? out of service; is? unavailable; is? not available; is on another call;
        can't|cannot make it""",
    "more": "8: ; and? <status>; at this time; with * *; at $place; $words",
    "to": """4: to <stricken>; 2: to <stricken> , $place; to the <stricken>? box|scene;
        to your box; to <stricken> box <box>; to <stricken> station *;
        for the? change of quarters""",
    "place": """4: * $street; * North|South|East|West $street; * and *; the high? school;
        the * *; the scene""",
    "street": """3: * Street|Avenue|Road|Drive; * Lane|Court|Boulevard|Plaza; Route|Highway *;
        Main|Oak|Maple|Pine|Elm|Cedar|Park|Lake|Hill|Church|Washington|Lincoln Street|Avenue""",
    "request": """4: $us? $asker $asks $box $detail $detail $detail?;
        3: $asker to $us $asks $box $detail $detail $detail?;
        2: $us from $asker $asks $box $detail $detail?; 2: $call? $asks $level $detail?;
        $call? upgrade|upgrading $box? to $level; $call? $asks * more|additional? $rigs""",
    "rigs": "<rig>; engines|trucks|tenders|tankers|squads|ambulances|chiefs",
    "asker": "3: <stricken> Command; 2: <stricken>; <stricken> Fire; <stricken> * Command",
    "asks": """4: requesting; 3: is requesting; we need; I need; give me; requests|request|needs;
        activate|pull|start; send|get me|us; tone out; I would like""",
    "box": "6: box <box>; 2: box number <box>; MABAS box <box>; a box alarm; box *",
    "level": "2: the <level> level?; a <level>; <level>; the next alarm|level",
    "detail": """4: to the <level> level?; <level>; 3: for a $nature; $nature; 3: at $place;
        2: staging is? at $place;
        assignment? and engines|trucks|tenders|squads|ambulances to the <level>;
        for a response drill; talk group Tac? *""",
    "nature": """4: structure fire; 2: house fire; barn|brush|warehouse|apartment|working fire;
        commercial? building fire; * fire; * *""",
    "order": """3: $call? strike out $struck; $call? you can strike out $struck;
        2: $call? do not strike out $struck yet?; $call? don't strike out $struck;
        $call? we will|do not need $level; $call? we may|might need $level;
        $call? cancel|disregard the * *; $call? $holding;
        $call? release $company; all companies|units are? released; hold all companies""",
    "holding": """we are not ready to strike out $struck; should|can we strike out $struck;
        no <level> needed|yet; hold off on $level; stand by for a possible <level>""",
    "struck": "2: the box alarm?; box <box>; <stricken> box <box>; $box per my orders",
    "announcement": """3: $to_all the? <stricken> Fire Department is requesting $box $dispatch;
        $to_all the? <stricken> Fire Department has struck out $box $authority; 2: $roll_call;
        $switch $announcement; <wording>""",
    "to_all": "2: this is MABAS Division <division> to all locals; repeating? $us to all locals",
    "dispatch": "at $place to the <level> level $switch; $detail $detail",
    "authority": "by authority of the Incident Commander $announcement?",
    "switch": """all departments due to respond switch to and acknowledge $us? on the IFERN
        frequency""",
    "roll_call": "the following departments are due to respond $due $due $due; $due $due $due $due",
    "due": "4: <department> <rig>; <department>; change of quarters <department> <rig>",
    "question": """2: $us to <department> , is your <rig> <status>; $hail? is your <rig> <status>;
        2: $call? $company are you <status>; 2: $hail? is $company <status>; is $company <status>;
        did $company arrive|respond $arrival?; $us to $company are you <status>;
        $hail? has $company been? released|arrived; $call? $company what is your status|location;
        $hail? did $company arrive|respond|acknowledge $words?; $hail? can|do you $words;
        $hail? tell|have $company to? $words; $hail? do you want|need to? $words;
        $hail? when will $company be <status>; $hail? $checking $company is <status>""",
    "checking": "let me know when|if; confirm|verify that?; I heard; do you know if",
    "arrival": "on scene|location; in staging; yet",
    "remark": """radio check; message received; go ahead; copy that?; thank you; stand by;
        loud and clear; be advised $words; switch to fireground *; the * is <status>;
        the * at $place is <status>""",
    # The word MAYDAY is left to the grammar, which must not lean towards it.
    "danger": """4: $call? $company? $peril; emergency , emergency , emergency , $evacuate;
        emergency traffic $evacuate""",
    "peril": "firefighter down|trapped|missing $words; we are trapped|lost $words; $words",
    "evacuate": "all companies|units|personnel evacuate the building; $words",
}
# A speaker may pause after these.
_CLAUSES = {
    *("traffic", "us", "call", "caller", "company", "state", "going", "box", "detail", "place"),
    *("hail", "to_all", "dispatch", "authority", "switch", "due"),
}


def _weighted(text: str) -> dict[str, float]:
    found = (re.fullmatch(r"\s*(?:(\d+):)?(.*)", each, re.DOTALL) for each in text.split(";"))
    return {" ".join(match[2].split()): float(match[1] or 1) for match in found if match}


def sentences(count: int, wordings: tuple[str, ...]) -> Iterator[list[str]]:
    """A fixed sample of the traffic, as words and kinds. `wordings` are a division's own."""
    rules = {name: _weighted(text) for name, text in _RULES.items()}
    dice = random.Random(0)
    for _ in range(count):
        yield list(_expand("$traffic", rules, wordings, dice))


def _expand(
    text: str, rules: Mapping[str, dict[str, float]], wordings: tuple[str, ...], dice: random.Random
) -> Iterator[str]:
    for item in text.split():
        if item.endswith("?") and dice.random() < 0.5:
            continue
        word = dice.choice(item.removesuffix("?").split("|"))
        if word == "<wording>":
            yield from _expand(dice.choice(wordings), rules, wordings, dice)
        elif word.startswith("$"):
            rule = rules[word[1:]]
            (chosen,) = dice.choices(list(rule), list(rule.values()))
            yield from _expand(chosen, rules, wordings, dice)
            if word[1:] in _CLAUSES:
                yield PAUSE
        else:
            yield word
