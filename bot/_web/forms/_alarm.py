"""The forms that work one alarm and its companies."""

from msgspec import convert

from bot._pages.buttons import assignment
from bot._pages.notice import which
from bot._web.forms import _form
from bot._web.forms._form import Context, Field, Form, FormError, Values, exactly
from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine.terms import Details, Resource, Rig, Status, Which

_DETAILS = {
    "nature": "Nature",
    "location": "Address",
    "staging": "Staging",
    "talk_group": "Talk group",
    "staging_supervisor": "Staging supervisor",
    "rally_point": "Rally point",
    "cad": "CAD number",
}


def special_call(context: Context) -> Form:
    """With no alarm, it is for a department that wants a few companies and no box."""
    alarm = context.alarm

    def write(values: Values) -> str:
        wanted = Resource(
            Apparatus(values["apparatus"]),
            int(values["count"]),
            values["department"] or None,
            values["equipment"] or None,
            Destination.QUARTERS if values["quarters"] else Destination.SCENE,
        )
        if alarm:
            return exactly(cmd.Request(which(alarm), resources=(wanted,)))
        details = _form.details_of(values)
        return exactly(cmd.Request(Which(values["stricken"]), None, details, resources=(wanted,)))

    fields = [
        _form.apparatus(context),
        _form.how_many(),
        _form.department(context, "department", "From", "The card's next"),
        Field("equipment", "Kind of special unit or team", limit=40),
        Field("quarters", "For a change of quarters", "check"),
    ]
    if alarm:
        return Form(f"Special call for {alarm.title}", "Propose it", fields, write)
    fields = [_form.department(context, "stricken", "Who is asking"), *fields, *_form.worksheet()]
    return Form("Special call with no box", "Propose it", fields, write)


def add_company(context: Context) -> Form:
    alarm = context.the_alarm()

    def write(values: Values) -> str:
        kind = Apparatus(values["apparatus"])
        return exactly(cmd.AddCompany(values["department"], kind, which(alarm)))

    fields = [_form.department(context, "department", "Department"), _form.apparatus(context)]
    return Form(f"Add a company to {alarm.title}", "Add it", fields, write)


def details(context: Context) -> Form:
    alarm = context.the_alarm()
    fields = [
        Field(name, label, value=getattr(alarm.details, name) or "")
        for name, label in _DETAILS.items()
    ]
    ticked = "yes" if alarm.details.non_emergency else ""
    fields.append(Field("non_emergency", "Non-emergency response", "check", ticked))

    def write(values: Values) -> str:
        changed = {it.name: values[it.name] for it in fields if values[it.name] != it.value}
        if not changed:
            raise FormError("Nothing has been changed.")
        given = {name: text if name in _DETAILS else bool(text) for name, text in changed.items()}
        emptied = tuple(name for name, text in changed.items() if not text)
        news = convert(given, Details).without(*emptied)
        return exactly(cmd.Amend(news, which(alarm), emptied=emptied))

    return Form(f"Details of {alarm.title}", "Save", fields, write)


def another_card(context: Context) -> Form:
    alarm = context.the_alarm()

    def write(values: Values) -> str:
        card = context.cards()[values["card"]]
        whose = Which(alarm.stricken if card.division_wide else card.department, card.box)
        return exactly(cmd.Request(whose, int(values["level"]), incident=alarm.number))

    fields = [_form.card(context), _form.level(context)]
    return Form(f"Another card for the incident at {alarm.title}", "Propose it", fields, write)


def commander(context: Context) -> Form:
    alarm = context.the_alarm()
    return Form(
        f"The strike-out of {alarm.title}",
        "Save",
        [Field("commander", "By authority of", value=alarm.commander or "", required=True)],
        lambda values: exactly(cmd.StrikeOut(which(alarm), values["commander"])),
    )


def replace(context: Context) -> Form:
    alarm, company = context.the_alarm(), context.the_company()

    def write(values: Values) -> str:
        rig = Rig(values["department"], company.rig.apparatus, equipment=company.rig.equipment)
        return exactly(cmd.Replace(assignment(alarm, company), rig))

    title = f"Replace {context.moment.name(company.rig)} on {alarm.title}"
    return Form(title, "Replace it", [_form.department(context, "department", "With")], write)


def transport(context: Context) -> Form:
    alarm, company = context.the_alarm(), context.the_company()

    def write(values: Values) -> str:
        its, hospital = assignment(alarm, company), values["hospital"] or None
        return exactly(cmd.SetStatus(its, Status.TRANSPORTING, hospital))

    title = f"{context.moment.name(company.rig)} is transporting"
    return Form(title, "Record it", [Field("hospital", "Hospital", limit=80)], write)


def team(context: Context) -> Form:
    alarm = context.the_alarm()

    def write(values: Values) -> str:
        people = int(values["people"]) if values["people"] else None
        whose, call = values["department"], values["call"]
        report = cmd.Report(whose, None, Status.RESPONDING, which(alarm), team=call, people=people)
        return exactly(report)

    fields = [
        _form.select("call", "Call", ((call.text, call.text) for call in alarm.calls)),
        _form.department(context, "department", "Department"),
        Field("people", "How many people", "number", limit=99),
    ]
    return Form(f"A department answers a call for {alarm.title}", "Responding", fields, write)


def note(context: Context) -> Form:
    alarm = context.alarm
    verb = f"/note #{alarm.number}" if alarm else "/note"
    return Form(
        f"Note on {alarm.title}" if alarm else "Note for the log",
        "Add it",
        [Field("text", "Note", required=True, limit=1000)],
        lambda values: f"{verb} {values['text']}",
    )
