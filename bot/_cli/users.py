"""`boxalarm users`. It is safe while the service runs, and takes effect at once."""

import argparse
import contextlib
from datetime import datetime
from zoneinfo import ZoneInfo

from bot._config import load_config
from bot._web import keys
from engine.store import Database, Log


def arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    add = actions.add_parser("add", help="make a user, and print the key")
    add.add_argument("name", metavar="NAME", help="as the log will have it")
    add.add_argument("--role", choices=keys.ROLES, required=True)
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
            key = keys.add(log, args.name, args.role)
            print(f"Added {args.name} as a {args.role}. The key is shown only this once: {key}")
        elif args.action == "remove":
            keys.remove(log, args.name)
            print(f"Removed {args.name}.")
        else:
            _list(keys.accounts(log), ZoneInfo(profile.timezone))


def _list(accounts: list[keys.Account], zone: ZoneInfo) -> None:
    for each in accounts:
        print(f"{datetime.fromtimestamp(each.added, zone):%Y-%m-%d}  {each.role:<10}  {each.name}")
    if not accounts:
        print("No users yet; `boxalarm users add NAME --role dispatcher` makes one.")
