"""What is said on a MABAS channel, in groups whose members could be misheard for one another.

A group holds the phrases that would make an action wrong as well as those that make it right.
This only tells a recogniser what to listen for; what the words mean is the parser's business.
"""


def _phrases(text: str) -> tuple[str, ...]:
    return tuple(" ".join(phrase.split()) for phrase in text.split(","))


APPARATUS = _phrases(
    """engine, truck, ladder, tower, quint, tender, tanker, squad, rescue, ambulance, medic, chief,
    battalion, battalion chief, Command"""
)
STATUSES = _phrases(
    """responding, not responding, en route, in route, not en route, on the way, will respond,
    unable to respond, able to respond, cannot respond, can respond, can't respond, unavailable,
    available, not available, out of service, in service, back in service, on scene, on the scene,
    not on scene, on location, in staging, at staging, staged, arrived, released, not released,
    returning, in quarters, back in quarters, acknowledges, message received, standing by"""
)
LEVELS = (
    *_phrases("box alarm, first alarm, second alarm, third alarm, fourth alarm, fifth alarm"),
    *_phrases("sixth alarm, 1st alarm, 2nd alarm, 3rd alarm, 4th alarm, 5th alarm, 6th alarm"),
)
ORDERS = _phrases(
    """requesting, not requesting, request, upgrade, strike out, struck out, do not strike out,
    cancel, disregard, we need, will not need"""
)
DANGER = _phrases("Mayday, emergency traffic, emergency, evacuate, firefighter, trapped")
OTHERS = _phrases(
    """MABAS, Division, IFERN, to all locals, Fire Department, box, Box Number, alarm level,
    all departments, due to respond, switch to, acknowledge, frequency, the following departments,
    by authority of, Incident Commander, change of quarters, staging, station, structure fire,
    house fire, response drill, radio check, is your, are you, repeating, testing,
    Mutual Aid Box Alarm, alerting receivers, talk group, fireground, dispatch, interdivisional,
    fill-in, special call"""
)

RIVALS = (APPARATUS, STATUSES, LEVELS, ORDERS)
EVERYTHING = (*APPARATUS, *STATUSES, *LEVELS, *ORDERS, *DANGER, *OTHERS)

# For a recogniser with a closed vocabulary: somewhere for ordinary talk to go.
EVERYDAY = _phrases(
    """a, about, ahead, all, and, apartment, are, at, avenue, back, barn, basement, be, both,
    building, by, call, can, car, clear, commercial, copy, correction, county, court, crew, dash,
    day, do, down, drive, east, fire, floor, for, from, gas, go, going, good, has, have, here,
    high school, highway, hospital, house, how, hundred, hydrant, i, if, in, is, it, lane, level,
    lost, may, maybe, me, minutes, monday, need, negative, no, north, not, now, of, oh, okay, on,
    our, out, patient, please, police, road, route, scene, second, side, smoke, south, status,
    street, test, thank you, that, the, there, this, thousand, to, today, units, up, us, water, we,
    west, what, when, where, will, with, yes, yet, you, your, zero, one, two, three, four, five,
    six, seven, eight, nine, ten, eleven, twelve, thirteen, fourteen, fifteen, sixteen, seventeen,
    eighteen, nineteen, twenty, thirty, forty, fifty, sixty, seventy, eighty, ninety"""
)
