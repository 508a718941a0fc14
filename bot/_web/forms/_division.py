"""The forms that need no open alarm."""

from bot._web.forms import _form
from bot._web.forms._form import Context, Field, Form, FormError, Values, exactly
from engine import commands as cmd
from engine.terms import Which

_SPELLS = ("1 hour", "2 hours", "4 hours", "8 hours", "12 hours", "1 day", "3 days", "7 days")


def follow(context: Context) -> Form:
    def write(values: Values) -> str:
        card = context.cards()[values["card"]]
        whose = Which(None if card.division_wide else card.department, card.box)
        request = cmd.Request(whose, int(values["level"]), _form.details_of(values))
        return exactly(cmd.Announcement(request))

    fields = [_form.card(context), _form.level(context), *_form.worksheet()]
    return Form("A dispatch that has gone out already", "Record it and page", fields, write)


def out_of_service(context: Context) -> Form:
    """It sends /out, which a chief may use too."""

    def write(values: Values) -> str:
        if values["spell"] and values["until"]:
            raise FormError("Give how long, or until when, but not both.")
        end = f"until {values['until']}" if values["until"] else values["spell"]
        return f"/out {values['department']} {values['apparatus']} {end}".strip()

    spells = ((f"for {spell}", spell) for spell in _SPELLS)
    fields = [
        _form.department(context, "department", "Department"),
        _form.apparatus(context),
        _form.select("spell", "For how long", spells, "Until it is put back"),
        Field("until", "Or until (Monday 08:00)"),
    ]
    return Form("Put a company out of service", "Put it out of service", fields, write)


def say(_: Context) -> Form:
    words = Field("text", "The words", required=True, limit=600)
    return Form("A message for the air", "Propose it", [words], lambda it: f"/say {it['text']}")


def mayday(_: Context) -> Form:
    words = Field("text", "Who, where and what, if you know", limit=600)
    action = "Raise it and page everyone"
    return Form("Raise a MAYDAY", action, [words], lambda it: f"/mayday {it['text']}".strip())
