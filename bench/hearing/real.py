"""Other people's recordings, heard while an alarm is open. They are read where they lie."""

import csv
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bench.hearing.channels import through
from bench.hearing.listeners import Ours, Result, Stock
from bench.hearing.scoring import outcome
from bench.hearing.traffic import CHANNELS
from bench.hearing.words import share_wrong, words
from rig.audio import read
from speech.understanding import Situation

_OUR_WORDS = set("mabas mayday ifern division command box alarm staging trapped".split())


def transcripts(folder: Path, part: str, half: str) -> dict[Path, str]:
    """The halves have alternate air-traffic clips. The P25 calls are too few to part."""
    with (folder / "transcripts.tsv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        said = [(folder / row["file"], row["said"]) for row in rows if row["file"].startswith(part)]
    return dict(said[half == "reporting" :: 2] if part == "air-traffic" else said)


def log(ours: Ours, stock: Stock | None, fire: Situation, said: dict[Path, str]) -> Iterator[str]:
    """Word errors and CPU beside stock Whisper's, and whatever the talk started."""
    began = ours.cpu_seconds
    results = [_listen(ours, fire, file) for file in said]
    spent = ours.cpu_seconds - began
    heard = [" ".join(result.texts) for result in results]
    theirs = {word for name in fire.binder.roster.departments for word in words(name.name)[:1]}
    invented = Counter(
        word
        for truth, text in zip(said.values(), heard, strict=True)
        for word in (set(words(text)) - set(words(truth))) & (_OUR_WORDS | theirs)
    )
    wrong = share_wrong(list(said.values()), heard)
    yield f"{wrong:.1%} of words wrong, in {spent:.0f} CPU seconds; invented: {dict(invented)}"
    yield _started(results, fire)
    if stock:
        results = [stock.listen(read(file)) for file in said]
        wrong = share_wrong(list(said.values()), [" ".join(each.texts) for each in results])
        yield f"stock: {wrong:.1%}, in {sum(each.seconds for each in results):.0f} CPU seconds"


def recordings(ours: Ours, fire: Situation, files: list[Path]) -> str:
    return _started([_listen(ours, fire, file) for file in files], fire)


def maydays(ours: Ours, fire: Situation, files: list[Path], seed: int, seeds: int) -> Iterator[str]:
    """The worst hiss is tried with several seeds. Each call is heard until it is raised."""
    for channel in ("10 dB", None, *(each for each in CHANNELS if each != "10 dB")):
        raised = []
        for number, file in enumerate(files * (seeds if channel == "10 dB" else 1)):
            noise = 1000 * seed + number + number // len(files)
            sound = through(read(file), channel, noise) if channel else read(file)
            result = ours.listen(sound, fire, until_an_alert=True)
            raised.append(result.alert_at is not None)
            print(file.name, channel, result.alert_at, *result.texts, file=sys.stderr, flush=True)
        yield f"{channel or 'as recorded'}: {sum(raised)} of {len(raised)} raised"


def _listen(ours: Ours, fire: Situation, file: Path) -> Result:
    result = ours.listen(read(file), fire)
    how = outcome(result.commands, fire, frozenset())
    print(file.name, how, *result.texts, sep="\t", file=sys.stderr, flush=True)
    return result


def _started(results: list[Result], fire: Situation) -> str:
    counts = Counter(outcome(result.commands, fire, frozenset()) for result in results)
    logged = sum(len(result.texts) for result in results)
    return (
        f"{logged} transmissions logged from {len(results)} files; "
        f"{counts['wrong']} alerts or actions, {counts['asked']} questions"
    )
