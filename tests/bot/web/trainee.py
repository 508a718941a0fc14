"""A practice incident on a virtual clock, worked by a trainee who has a habit."""

import contextlib
from dataclasses import replace

from bot._center import Center, Endpoints
from bot._directory import Role, User
from bot._replay.practice.incident import Incident
from bot._replay.practice.plot import Plot
from bot._replay.web_stage import PretendAir
from engine import commands as cmd
from engine import events as ev
from engine.division import Division
from engine.duties import standing
from engine.store import Database, Log
from rig.dispatch import ORIGIN

TRAINEE = User("Trainee", Role.DISPATCHER)
LONGEST_SECONDS = 2 * 3600


def diligent(board):
    """What there is to do, as commands."""
    yield from (f"/ack {alert.number}" for alert in board.untaken)
    yield from (f"/clear {alert.number}" for alert in board.alerts.values() if alert.over)
    for proposal in board.proposals.values():
        yield f"/cancel {proposal.number}" if proposal.offer else f"/confirm {proposal.number}"
    for duty in standing(board):
        if isinstance(duty.event, ev.Unsure) and duty.event.readings:
            yield duty.event.readings[0].command
        elif not board.proposals:
            yield f"/done {duty.id}"


def cancelling(board):
    return (f"/cancel {number}" for number in board.proposals)


def absent(board):
    return ()


def practise(path, profile, binder, seed, habit=diligent, delay=5):
    """The finished incident and its events. The trainee gives each command `delay` seconds late."""
    now, events, seen = ORIGIN, [], {}
    division, air = Division(profile, binder, transmitting=True), PretendAir()
    with contextlib.ExitStack() as stack:
        database = stack.enter_context(contextlib.closing(Database(path, scratch=True)))
        database.migrate()
        ends = Endpoints(lambda: now, air, None, patience=None)
        center = Center(division, Log(database, "practice"), replace(ends, steady=ends.clock))
        stack.callback(center.close)
        center.desk.watchers.append(lambda outcome: events.extend(outcome.events))
        plot = Plot(division, division.local(now).date(), seed)
        incident = Incident(plot, center, lambda _: None)
        while not incident.ending:
            now += 5 if incident.is_quiet else 1
            assert now < ORIGIN + LONGEST_SECONDS, incident.report()
            air.tick(center)
            center.desk.handle([cmd.Tick(incident.talking)])
            seen = {command: seen.get(command, now) for command in habit(center.desk.board)}
            for command, since in seen.items():
                if now - since >= delay - 1:
                    center.chat.handle(TRAINEE, command)
            incident.step()
        return incident, events
