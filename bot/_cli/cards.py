"""`boxalarm cards`: import, check, show, print, compare and review box cards; draft a roster."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, datetime
from functools import partial
from pathlib import Path

from cards import CardError
from cards.files import (
    ROSTER_NAME,
    CardFile,
    card_files,
    drafted_from,
    find_roster,
    load_binder,
    roster_as_csv,
)
from cards.model import Binder, Card, Roster
from cards.review import (
    Severity,
    as_circulated,
    as_json,
    check,
    circulate,
    circulation_in_words,
    compare,
    describe,
    summarised,
)

_PATH = "a card file, or a folder of them"
_OUTPUT = ("-o", "--output", "--out")


def arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    parsers = {}
    for name, action, job in (
        ("check", _check, "hold cards to the card-design practice"),
        ("show", _show, "show cards as they were read"),
        ("print", _print, "write cards as a PDF in the standard layout, one page each"),
        ("diff", _diff, "show what a revision changes and which departments must be told"),
        ("roster", _roster, "draft a roster from the names on the cards"),
        ("import", _import, "turn scans into workbooks, with a page that shows what to check"),
        ("review", _review, "say who must see each draft and by when, and write the PDF to send"),
    ):
        parsers[name] = sub = actions.add_parser(name, help=job, description=job)
        sub.set_defaults(action=action)
        for path in ("old", "new") if name == "diff" else ("path",):
            many = "+" if name == "import" else None
            sub.add_argument(path, type=Path, nargs=many, metavar=path.upper(), help=_PATH)
        if name != "roster":
            beside = f"the roster (default: {ROSTER_NAME} beside the cards)"
            sub.add_argument("--roster", type=Path, metavar="FILE", help=beside)
        if name in ("check", "show", "diff", "review"):
            sub.add_argument("--json", action="store_true", help="print JSON Lines")
    parsers["check"].add_argument("--strict", action="store_true", help="fail on warnings too")
    parsers["check"].add_argument(
        "--all", action="store_true", help="list every finding, and not only a count of each kind"
    )
    parsers["print"].add_argument(
        *_OUTPUT, type=Path, metavar="FILE", help="the PDF to write (default: NAME-printed.pdf)"
    )
    parsers["roster"].add_argument(
        *_OUTPUT, type=Path, metavar="FILE", help="a new file to write (default: standard output)"
    )
    parsers["import"].add_argument(
        *_OUTPUT, type=Path, metavar="DIR", required=True, help="the folder for the workbooks"
    )
    parsers["review"].add_argument(
        *_OUTPUT, type=Path, metavar="FILE", help="the PDF to write (default: NAME-drafts.pdf)"
    )
    parsers["review"].add_argument(
        "--effective",
        type=date.fromisoformat,
        metavar="YYYY-MM-DD",
        help="the day the drafts should take effect (default: their own, or the earliest)",
    )


def run(args: argparse.Namespace) -> int:
    return int(args.action(args))


def _check(args: argparse.Namespace) -> int:
    binder = _loaded(args.path, args.roster)
    findings = check(binder, _today())
    shown = findings if args.all else summarised(findings)
    for finding in shown:
        print(json.dumps(asdict(finding)) if args.json else f"{finding.severity}: {finding.text}")
    counts = Counter(finding.severity for finding in findings)
    errors, warnings = counts[Severity.ERROR], counts[Severity.WARNING]
    tally = (
        _count(len(binder.cards), "card"),
        _count(errors, "error"),
        _count(warnings, "warning"),
    )
    summary = "{} read: {}, {}".format(*tally)
    if not args.json:
        _say_if_drafted(args.path, args.roster)
        print(summary if len(shown) == len(findings) else f"{summary}; --all lists each finding")
    if errors or (warnings and args.strict):
        raise CardError(next(f.text for s in Severity for f in findings if f.severity is s))
    return 0


def _show(args: argparse.Namespace) -> int:
    binder = _loaded(args.path, args.roster, scans=True)
    for number, card in enumerate(binder.cards):
        if args.json:
            print(json.dumps(as_json(card)))
        else:
            if number:
                print()
            print(*describe(card, _today()), sep="\n")
    if not args.json and not binder.problems:
        _say_if_drafted(args.path, args.roster)
    return _report(binder)


def _print(args: argparse.Namespace) -> int:
    binder = _loaded(args.path, args.roster)
    if binder.cards:
        output = _write_pdf(args, binder.cards, binder.roster, "printed")
        print(f"Wrote {_count(len(binder.cards), 'card')} to {output}")
    return _report(binder)


def _write_pdf(args: argparse.Namespace, cards: Sequence[Card], roster: Roster, kind: str) -> Path:
    from cards.printing import print_cards

    name = f"{args.path.resolve().stem}-{kind}.pdf"
    output: Path = args.output or Path(name)
    if output.is_dir():
        output /= name
    sources = [*card_files(args.path, None), args.roster or find_roster(args.path)]
    if output.exists() and any(
        file and file.exists() and output.samefile(file) for file in sources
    ):
        raise CardError(f"{output}: is one of the files being read; name another with --output")
    output.write_bytes(print_cards(cards, roster))
    return output


def _review(args: argparse.Namespace) -> int:
    binder = _loaded(args.path, args.roster)
    drafts = [card for card in binder.cards if card.draft]
    # One draft is held against the cards beside it.
    whole = binder if args.path.is_dir() else load_binder(args.path.parent, args.roster)
    for draft in drafts:
        review = circulate(draft, whole, _today(), args.effective)
        if args.json:
            print(json.dumps(asdict(review), default=str))
        else:
            print(*circulation_in_words(review, _today()), "", sep="\n")
    said = "No drafts to review"
    if drafts:
        output = _write_pdf(args, as_circulated(drafts), binder.roster, "drafts")
        said = f"Wrote {_count(len(drafts), 'draft')} to {output}: stamped, unsigned and undated"
    print(said, file=sys.stderr if args.json else sys.stdout)
    return _report(binder)


def _import(args: argparse.Namespace) -> int:
    from cards.importing import import_cards

    done = import_cards(args.path, args.output, args.roster, partial(print, flush=True))
    for problem in done.to_mend:
        print(f"To mend: {problem}")
    cards, doubts = _count(done.cards, "card"), _count(done.doubts, "doubtful cell")
    if done.review:
        print(f"Wrote {cards} to {args.output}, with {doubts}. Open {done.review} to check them.")
    return _report(Binder(problems=tuple(done.lost)))


def _diff(args: argparse.Namespace) -> int:
    # A revision often arrives alone, so it borrows the other side's roster.
    own = [args.roster or find_roster(path) for path in (args.old, args.new)]
    old, new = _loaded(args.old, own[0] or own[1]), _loaded(args.new, own[1] or own[0])
    if old.problems or new.problems:  # an unreadable card would pass for a withdrawn one
        return _report(old, new)
    before, after = old.cards, new.cards
    if args.old.is_dir() and args.new.is_file():  # a revised card, against the whole binder
        boxes = {card.edition[:2] for card in after}
        before = tuple(card for card in before if card.edition[:2] in boxes)
    revisions = compare(before, after)
    for revision in revisions:
        if args.json:
            print(json.dumps(asdict(revision)))
            continue
        print(revision.title, *(f"  {change}" for change in revision.changes), sep="\n")
        if revision.affected:
            print(f"  Must be told, as their assignments change: {', '.join(revision.affected)}")
        if revision.also_listed:
            print(f"  Unchanged, but due the new copy: {', '.join(revision.also_listed)}")
    if not revisions and not args.json:
        print("No changes")
    return 0


def _roster(args: argparse.Namespace) -> int:
    files = [CardFile.read(file, scans=True) for file in card_files(args.path, None)]
    problems = tuple(problem for file in files for problem in file.problems)
    roster = drafted_from(files)
    if not roster.departments:
        raise CardError(problems[0] if problems else f"{args.path}: holds no card files")
    if args.output:
        # A roster holds people's corrections, so it is never overwritten. Excel needs the mark.
        with args.output.open("x", encoding="utf-8-sig", newline="") as file:
            file.write(roster_as_csv(roster))
        count = _count(len(roster.departments), "department")
        print(f"Wrote {count} to {args.output}. Read it through: it is a draft.")
    else:
        print(roster_as_csv(roster), end="")
    return _report(Binder(problems=problems))


def _loaded(path: Path, roster: Path | None, scans: bool = False) -> Binder:
    binder = load_binder(path, roster, scans)
    if not binder.cards and not binder.problems:
        raise CardError(f"{path}: holds no card files (.csv, .txt, .xlsx, .docx or .pdf)")
    return binder


def _report(*binders: Binder) -> int:
    problems = [problem for binder in binders for problem in binder.problems]
    for problem in problems:
        print(f"boxalarm: {problem}", file=sys.stderr)
    return 1 if problems else 0


def _say_if_drafted(path: Path, roster: Path | None) -> None:
    if not roster and not find_roster(path):
        print(
            f"No {ROSTER_NAME}, so the roster was drafted from the cards and misspelt names go "
            "unnoticed. `boxalarm cards roster` writes the draft out."
        )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _today() -> date:
    return datetime.now().astimezone().date()
