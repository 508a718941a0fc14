"""`boxalarm users`. It is safe while the service runs, and takes effect at once."""

import argparse
import contextlib
from datetime import datetime
from difflib import get_close_matches
from zoneinfo import ZoneInfo

from bot._config import Config, load_config
from bot._errors import BotError
from bot._web import keys
from cards.files import load_binder
from engine.store import Database, Log


def arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    add = actions.add_parser("add", help="make a user, and print the key")
    add.add_argument("name", metavar="NAME", help="as the log will have it")
    add.add_argument("--role", choices=keys.ROLES, required=True)
    add.add_argument("--department", help="for a chief: whose companies they may answer for")
    actions.add_parser("list", help="list the users")
    remove = actions.add_parser("remove", help="end a user's key, and close their open pages")
    remove.add_argument("name", metavar="NAME")


def run(args: argparse.Namespace) -> None:
    config = load_config(args.config)
    profile = config.profile()
    with contextlib.closing(Database(config.storage.database)) as database:
        database.migrate()
        log = Log(database, config.log_name(profile))
        if args.action == "add":
            department = _department(args, config)
            key = keys.add(log, args.name, args.role, department)
            role = f"{args.role} of {department}" if department else args.role
            print(f"Added {args.name} as a {role}. The key is shown only this once: {key}")
        elif args.action == "remove":
            keys.remove(log, args.name)
            print(f"Removed {args.name}.")
        else:
            _list(keys.accounts(log), ZoneInfo(profile.timezone))


def _department(args: argparse.Namespace, config: Config) -> str | None:
    """The department's name as the roster has it, since a misspelt one would never be due."""
    if args.department is None:
        return None
    if args.role != "chief":
        raise BotError(f"--department: it is for a chief, and not for a {args.role}")
    if not config.division.cards:
        raise BotError("--department: division.cards is not set, so there is no roster")
    roster = load_binder(config.division.cards, config.division.roster).roster
    names = {alias.casefold(): each.name for each in roster.departments for alias in each.aliases}
    names |= {each.name.casefold(): each.name for each in roster.departments}
    given = " ".join(args.department.casefold().split())
    if given in names:
        return names[given]
    near = get_close_matches(given, names, n=1)
    hint = f"; did you mean {names[near[0]]}?" if near else ""
    raise BotError(f"--department: {args.department!r} is not in the roster{hint}")


def _list(accounts: list[keys.Account], zone: ZoneInfo) -> None:
    for each in accounts:
        name = f"{each.name} ({each.department})" if each.department else each.name
        print(f"{datetime.fromtimestamp(each.added, zone):%Y-%m-%d}  {each.role:<10}  {name}")
    if not accounts:
        print("No users yet; `boxalarm users add NAME --role dispatcher` makes one.")
