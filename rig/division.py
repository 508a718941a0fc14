"""An invented division with awkward names."""

from dataclasses import replace
from datetime import date

from cards.model import (
    Apparatus,
    Binder,
    Call,
    Card,
    Department,
    Destination,
    Note,
    Roster,
    Slot,
    StillRow,
)

TONEOUT = "/toneout Alder box 46 A-R for a structure fire at 9 Mill Road, staging at the school"


def slots(level, line):
    """From "Birch engine, >Elm truck", where ">" is a change of quarters."""
    for entry in line.split(", "):
        entry, _, equipment = entry.partition(": ")
        department, kind = entry.lstrip(">").rsplit(" ", 1)
        moves = entry.startswith(">")
        to = Destination.QUARTERS if moves else Destination.SCENE
        yield Slot(
            level, department, Apparatus(kind), to, "1" if moves else None, equipment or None
        )


def card(department, box, *levels, still="", **rest):
    return Card(
        department,
        box,
        slots=tuple(slot for at, line in enumerate(levels, 1) for slot in slots(at, line)),
        still=(StillRow("STILL", tuple(slots(0, still))),) if still else (),
        **{"type": "Structure fire", "effective": date(2024, 1, 1)} | rest,
    )


CARDS = (
    card(
        "Alder",
        "46 A-R",
        "Birch Lake engine, Dunmore engine, Garvey truck, Holt squad, Holt Harbor ambulance, "
        "Wenonah chief, >Ivanhoe engine",
        "Juno engine, Kessler engine, Linden truck, Marlow ambulance, Norwood chief",
        "Ivanhoe engine, Oxbow truck, Juno tender, Norwood special: Air Unit, >Plover engine",
        "Plover engine, St. Croix engine",
        still="Alder engine, Quincy engine",
        choices=(3, 5, 101),
        stations={"1": "Alder Station 1, 12 Depot Street"},
        notes=(Note("Call the gas company", 2),),
    ),
    card(
        "Dunmore",
        "12",
        "Birch Lake engine, Garvey truck, Marlow chief",
        "Wenonah engine, Kessler truck",
        still="Dunmore truck, Juno engine",
    ),
    card("Garvey", "12", "Oxbow ambulance, Oxbow ambulance, Oxbow chief", "Holt ambulance"),
    card("Garvey", "63-2", "Holt engine", "Linden engine"),
    card("Juno", "7", "Holt engine", draft=True),
    card("Juno", "8", "Holt engine", effective=date(2099, 1, 1)),
    card("Division 4", "888", "Linden ambulance, Kessler squad", type="Transportation"),
    card(
        "Division 4",
        "T-1",
        "Holt tender, Juno tender, Linden tender, Norwood chief",
        "Oxbow tender, Plover tender",
        type="Interdivisional tender strike team",
    ),
)

_NAMES = {slot.department for each in CARDS for slot in each.slots} | {
    "Alder",
    "Quincy",
    "Ridgeway",
}

ROSTER = Roster(
    (
        *(Department(name) for name in sorted(_NAMES - {"Birch Lake", "Wenonah"})),
        Department("Birch Lake", ("Greater Birch Lake",)),
        Department("Wenonah", (), "win oh nuh"),
        Department("Holt on the Lake"),
    )
)

BINDER = Binder(CARDS, ROSTER)

# The same division with its neighbours: Kessler and Linden are Division 3's, and Oxbow is 5's.
_CENTERS = {3: ("Northcom", "555-0103"), 4: ("Central", "555-0104"), 5: ("Southcom", "555-0105")}
_ELSEWHERE = {"Kessler": 3, "Linden": 3, "Ridgeway": 3, "Oxbow": 5}
MUSTER = Call(1, "2 Hazmat Techs From Each Div 4 Dept")
REGION_CARDS = (
    *CARDS,
    card(
        "Alder",
        "47",
        "Holt Harbor ambulance, Marlow ambulance, Quincy ambulance",
        "Plover ambulance, Juno ambulance, Wenonah ambulance",
        type="Life safety",
    ),
    card("Alder", "48", "Plover engine", "Quincy tender", type="Brush fire"),
    card(
        "Alder",
        "DIVERS",
        "Holt squad",
        "Juno engine, Marlow chief",
        type="Water rescue",
        calls=(
            Call(1, "Division 4 Chiefs", "Page them.", Apparatus.CHIEF),
            Call(1, "Division 3 Dive Team"),
            Call(2, "Division 5 (Swiftwater & Underwater Rescue)"),
        ),
    ),
    card(
        "Division 4",
        "HAZMAT",
        "Holt engine",
        type="Hazardous materials",
        calls=(
            MUSTER,
            Call(1, "Hazmat 4400"),
            Call(2, "One Additional Hazmat Member From Each Division 4 Department"),
        ),
    ),
    card(
        "Ridgeway",
        "1300",
        "Kessler engine, Birch Lake engine, >Juno engine",
        "Juno engine, Garvey truck",
        division=3,
    ),
)


def _placed(department):
    division = _ELSEWHERE.get(department.name, 4)
    dispatch, telephone = _CENTERS[division]
    return replace(department, division=division, dispatch=dispatch, telephone=telephone)


REGION = Binder(REGION_CARDS, Roster(tuple(map(_placed, ROSTER.departments))))
