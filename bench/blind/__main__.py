"""Score understanding on whole files of traffic: python -m bench.blind [FILE...] [--quiet].

Each row of a file has a `kind`, the `text` of one or more transmissions, and the events that are
`expected`. It is replayed during a second alarm on the sample division's Millbrook box 21.
A file that ends in .txt has only routine lines, which are heard on IFERN and on the fireground.

In `text`, " || " parts transmissions, and "fireground: " puts one on that channel. In `expected`,
a list is a choice, "~" marks part of a text, and an `optional` event may happen or not.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

CARDS = Path(__file__).parents[2] / "cards" / "sample" / "division"
OPENING = {
    0: "dispatcher: /toneout Millbrook box 21, 2nd alarm, for a structure fire at 88 Canal Street, "
    "staging at the library",
    5: "dispatcher: /confirm",
    60: "radio: Division 4, Ashford Engine 412 responding",
    70: "radio: Division 4, Pine Hollow Ambulance 27 responding",
    80: "radio: Division 4, Kingsley Battalion 6 responding",
    90: "radio: Division 4, Riverton Truck 83 responding",
}
CLOSING = (
    "/clear", "/clear", "/cancel toneout", "/cancel strikeout", "/cancel fill_in",
    "/close Millbrook", "/close Cedar Ridge", "/close Riverton",
)  # fmt: skip
HEARD_AT, CLOSED_AT, APART = 150, 200, 3 * 3600  # seconds
ROWS_A_REPLAY = 200
ALERTS = {"mayday", "emergency"}
ACTIONS = ALERTS | {
    "amended", "dispatched", "interdivisional", "not_due", "requested", "special_call", "status",
    "struck_out", "test",
}  # fmt: skip
VERDICTS = ("right", "asked", "missed", "wrong")


def script_of(texts):
    for row, text in enumerate(texts):
        said = (t if t.startswith("fireground: ") else f"radio: {t}" for t in text.split(" || "))
        lines = OPENING | {HEARD_AT + 5 * n: line for n, line in enumerate(said)}
        lines |= {CLOSED_AT + n: f"dispatcher: {line}" for n, line in enumerate(CLOSING)}
        for at, line in lines.items():
            minutes, seconds = divmod(row * APART + at, 60)
            yield f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02} {line}\n"


def outcomes(texts):
    """The events that each text causes, through `boxalarm replay`."""
    for first in range(0, len(texts), ROWS_A_REPLAY):
        some = texts[first : first + ROWS_A_REPLAY]
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".txt") as script:
            script.writelines(script_of(some))
            script.flush()
            boxalarm = Path(sys.executable).with_name("boxalarm")
            command = [boxalarm, "replay", script.name, "--cards", CARDS, "--json"]
            printed = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        setting, caused = defaultdict(Counter), defaultdict(list)
        for event in map(json.loads, printed.splitlines()):
            row, at = divmod(int(event["t"]), APART)
            if event["event"] == "trouble":
                sys.exit(event["text"])
            if at < HEARD_AT:
                setting[row][event["event"]] += 1
            elif at < CLOSED_AT:
                caused[row].append(event)
        for row, text in enumerate(some):
            if [setting[row][name] for name in ("dispatched", "status", "refused")] != [1, 4, 0]:
                sys.exit(f"The alarm was not opened afresh before: {text}")
            yield caused[row]


def agrees(wanted, found):
    if isinstance(wanted, list):
        return any(agrees(choice, found) for choice in wanted)
    if isinstance(wanted, str) and wanted.startswith("~"):
        return found is not None and wanted[1:].lower() in str(found).lower()
    return wanted == found


def differences(wanted, event):
    return {key for key in wanted.keys() - {"optional"} if not agrees(wanted[key], event.get(key))}


def acts(event):
    return event["event"] in ACTIONS or event.get("kind") == "strikeout"


def verdict(expected, events):
    """An action may leave a field blank and only be missed. One with a false value is wrong."""
    for event in filter(acts, events):
        if all(any(event.get(key) is not None for key in differences(e, event)) for e in expected):
            return "wrong"
    needed = (each for each in expected if not each.get("optional"))
    lacking = [each for each in needed if all(differences(each, event) for event in events)]
    names = {event["event"] for event in events}
    if "requested" in names and any("text" in each for each in lacking):
        return "wrong"  # other companies were proposed
    if lacking:
        return "asked" if names & {"unsure", "unread"} else "missed"
    may_ask = any(agrees(each["event"], "unsure") for each in expected)
    return "asked" if "unsure" in names and not may_ask else "right"


def show(result, text, events):
    print(f"{result:6} {text}")
    fields = ("department", "apparatus", "status", "stricken", "level", "details", "text")
    for event in events:
        if acts(event) or event["event"] in ("unsure", "unread", "proposal"):
            print("       ", event["event"], *(event[key] for key in fields if event.get(key)))


def score(path, quiet):
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    counts = defaultdict(Counter)
    for row, events in zip(rows, outcomes([row["text"] for row in rows]), strict=True):
        result = verdict(json.loads(row["expected"]), events)
        counts[row["kind"]][result] += 1
        if result != "right" and not quiet:
            show(result, row["text"], events)
    for name, count in (*counts.items(), (path.name, sum(counts.values(), Counter()))):
        print(f"{name}:", ", ".join(f"{count[each]} {each}" for each in VERDICTS))


def score_routine(path, quiet):
    lines = path.read_text(encoding="utf-8").splitlines()
    for channel, prefix in (("IFERN", ""), ("the fireground", "fireground: ")):
        counts = Counter()
        for line, events in zip(lines, outcomes([prefix + each for each in lines]), strict=True):
            names = {"action" if acts(event) else event["event"] for event in events}
            counts.update(names)
            if names & {"action", "unsure"} and not quiet:
                show("", line, events)
        print(
            f"{path.name} on {channel}: of {len(lines)} lines, {counts['action']} acted or "
            f"alerted, {counts['unsure']} were asked about and {counts['unread']} shown as unread"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--quiet", action="store_true", help="print only the counts")
    args = parser.parse_args()
    for path in args.files or sorted(Path(__file__).parent.glob("*.tsv")):
        (score_routine if path.suffix == ".txt" else score)(path, args.quiet)


if __name__ == "__main__":
    main()
