"""The forms for work with other divisions."""

from bot._pages.notice import which
from bot._web.forms import _form
from bot._web.forms._form import Context, Field, Form, FormError, Values, exactly
from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Resource

MOST_COMPANIES = 4  # in one form; it can be sent again for more


def ask_division(context: Context) -> Form:
    alarm = context.the_alarm()

    def write(values: Values) -> str:
        division, wanted = int(values["division"]), _wanted(values)
        asked = cmd.Request(which(alarm), resources=wanted, interdivisional=True, division=division)
        return exactly(asked)

    fields = [
        _form.division_number(next(iter(alarm.choices), None)),
        _form.apparatus(context),
        _form.how_many(),
    ]
    return Form(f"Ask another division for {alarm.title}", "Record it", fields, write)


def division_answered(context: Context) -> Form:
    """The companies are another division's, so their departments need not be in the roster."""
    alarm = context.the_alarm()

    def write(values: Values) -> str:
        sent = Resource(Apparatus(values["apparatus"]), department=values["department"])
        return exactly(cmd.DivisionAnswered(int(values["division"]), (sent,), which(alarm)))

    fields = [
        _form.division_number(next(iter(alarm.choices), None)),
        Field("department", "Department", required=True, limit=60),
        _form.apparatus(context),
    ]
    return Form(f"Another division sends a company to {alarm.title}", "Add it", fields, write)


def send_aid(context: Context) -> Form:
    def write(values: Values) -> str:
        division, details = int(values["division"]), _form.details_of(values)
        return exactly(cmd.Interdivisional(division, values["town"], _wanted(values), details))

    fields = [
        _form.division_number(),
        _town(),
        _form.apparatus(context),
        _form.how_many(),
        *_form.worksheet(),
    ]
    return Form("Another division asks us for aid", "Send them", fields, write)


def neighbours_box(context: Context) -> Form:
    def write(values: Values) -> str:
        due = _form.companies_of(values, MOST_COMPANIES)
        if not (due or values["box"]):
            raise FormError("Give the box, or those of our companies that are due.")
        division, box, level = int(values["division"]), values["box"] or None, int(values["level"])
        details = _form.details_of(values)
        return exactly(cmd.NeighboursBox(division, values["town"], box, level, details, due))

    fields = [
        _form.division_number(),
        _form.level(context),
        _town(),
        Field("box", "Box", limit=20),
        *_form.companies(context, MOST_COMPANIES),
        *_form.worksheet(),
    ]
    return Form("A neighbour's box with our companies due", "Record it", fields, write)


def _town() -> Field:
    return Field("town", "Town", required=True, limit=60)


def _wanted(values: Values) -> tuple[Resource, ...]:
    return (Resource(Apparatus(values["apparatus"]), int(values["count"])),)
