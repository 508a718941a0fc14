"""What a form is, and the fields that several forms share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from bot._directory import Role, User
from bot._pages.notice import Moment
from cards.model import Apparatus, Card
from engine import buttons
from engine.board import Alarm, Company
from engine.commands import Command
from engine.terms import Details, Resource, Value

Values = Mapping[str, str]
Options = tuple[tuple[str, str], ...]  # each one's value, and then its label


class FormError(Exception):
    """The form cannot be shown or sent. Its words are for whoever asked."""


class Field(Value, frozen=True):
    name: str
    label: str
    kind: Literal["text", "number", "select", "check"] = "text"
    value: str = ""  # a ticked box has "yes"
    options: Options = ()
    required: bool = False
    limit: int = 200  # the most characters, or the highest number

    def checked(self, typed: str) -> str:
        text = typed if self.kind == "select" else " ".join(typed.replace("\0", " ").split())
        if not text:
            if self.required:
                raise FormError(f"{self.label} is needed.")
        elif self.kind == "select":
            if text not in dict(self.options):
                raise FormError(f"{self.label}: that is not one of the choices.")
        elif self.kind == "number":
            if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= self.limit):
                raise FormError(f"{self.label} must be a whole number from 1 to {self.limit}.")
        elif len(text) > self.limit:
            raise FormError(f"{self.label} may have {self.limit} characters at most.")
        return text


@dataclass(frozen=True)
class Form:
    title: str
    action: str  # the words on its button
    fields: Sequence[Field]
    write: Callable[[Values], str]

    def view(self) -> dict[str, object]:
        return {"title": self.title, "action": self.action, "fields": self.fields}

    def command(self, typed: Values) -> str:
        """Only touched fields are sent, so one that was left alone keeps any newer value."""
        return self.write({it.name: it.checked(typed.get(it.name, it.value)) for it in self.fields})


@dataclass(frozen=True)
class Context:
    """Who opened the form, and for which alarm and company, if any."""

    moment: Moment
    user: User
    alarm: Alarm | None = None
    company: Company | None = None

    def the_alarm(self) -> Alarm:
        if not self.alarm:
            raise FormError("That form needs an open alarm.")
        return self.alarm

    def the_company(self) -> Company:
        if not self.company:
            raise FormError("That company is no longer on the alarm.")
        return self.company

    def cards(self) -> dict[str, Card]:
        """The cards that can be toned out, by the value that a list of them sends."""
        division = self.moment.division
        cards = division.binder.in_force(division.local(self.moment.now).date())
        cards.sort(key=lambda card: (card.department, len(card.box), card.box))
        return {
            f"{card.department}|{card.box}": card
            for card in cards
            if not (card.interdivisional or division.is_neighbour(card.department))
        }


def exactly(*commands: Command) -> str:
    """Writes them as a button does, but with no version: the fields say all that is meant."""
    return buttons.button("", None, *commands).command


def select(name: str, label: str, options: Iterable[tuple[str, str]], blank: str = "") -> Field:
    """`blank` is what choosing nothing means. Without it, a choice must be made."""
    choices = tuple(options)
    if not blank and len(choices) == 1:
        return Field(name, label, "select", choices[0][0], choices, required=True)
    return Field(name, label, "select", "", (("", blank or "Choose"), *choices), not blank)


def department(context: Context, name: str, label: str, blank: str = "") -> Field:
    """A chief is offered only their own."""
    user, roster = context.user, context.moment.division.binder.roster
    names = sorted(
        each.name
        for each in roster.departments
        if user.role is Role.DISPATCHER or each.name.casefold() in user.departments
    )
    return select(name, label, zip(names, names, strict=True), blank)


def apparatus(
    context: Context, name: str = "apparatus", label: str = "Apparatus", blank: str = ""
) -> Field:
    words = context.moment.division.profile.apparatus_name
    return select(name, label, ((kind.value, words(kind)) for kind in Apparatus), blank)


def card(context: Context) -> Field:
    labels = (
        (value, f"{it.department} Box {it.box}, {it.type.lower()}".strip(", "))
        for value, it in context.cards().items()
    )
    return select("card", "Card", labels)


def level(context: Context) -> Field:
    words = context.moment.division.profile.level_name
    highest = max([5, *(each.last_level for each in context.cards().values())])
    options = tuple((str(number), words(number)) for number in range(1, highest + 1))
    return Field("level", "Level", "select", "1", options, required=True)


def how_many() -> Field:
    return Field("count", "How many", "number", "1", required=True, limit=20)


def division_number(value: int | None = None) -> Field:
    return Field("division", "Division", "number", str(value or ""), required=True, limit=999)


def worksheet() -> list[Field]:
    return [Field("nature", "Nature"), Field("location", "Address"), Field("staging", "Staging")]


def details_of(values: Values) -> Details:
    return Details(values["nature"] or None, values["location"] or None, values["staging"] or None)


def companies(context: Context, most: int) -> list[Field]:
    """A department and an apparatus for each of several companies. None has to be filled in."""
    return [
        field
        for row in range(1, most + 1)
        for field in (
            department(context, f"department{row}", f"Department {row}", "None"),
            apparatus(context, f"apparatus{row}", f"Apparatus {row}", "None"),
        )
    ]


def companies_of(values: Values, most: int) -> tuple[Resource, ...]:
    found = []
    for row in range(1, most + 1):
        name, kind = values[f"department{row}"], values[f"apparatus{row}"]
        if name and kind:
            found.append(Resource(Apparatus(kind), department=name))
        elif name or kind:
            raise FormError(f"Company {row} needs both its department and its apparatus.")
    return tuple(found)
