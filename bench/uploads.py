"""What an uploaded call costs over the same audio live, in CPU time.

python -m bench.uploads FOLDER

Each WAV in the folder is fed as a sound card would give it, and then posted as each client posts.
Recognition is the same either way, so it is left out. The client's share and the decoder's
process are counted. This reads Linux's /proc.
"""

import asyncio
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from aiohttp import web

from bot._listening import Listening
from bot._uploads.endpoint import Endpoint
from bot._uploads.intake import Intake
from bot._uploads.spool import Spool
from cards.model import Binder
from radio.audio import RATE, silence
from radio.receive import TonePlan
from radio.settings import InputSettings
from rig.audio import read
from rig.machine import free_port
from rig.recorders import KEY, post, sdrtrunk, trunk_recorder

CLIENTS = {
    "Trunk Recorder, M4A": lambda radio, audio: trunk_recorder(1, time.time(), [(radio, audio)]),
    "SDRTrunk, MP3": lambda radio, audio: sdrtrunk(1, time.time(), radio + 10_000, audio),
}


def nothing(*_):
    return None


async def main(folder, spool):
    ears = SimpleNamespace(begin=nothing, follow=nothing, hear=nothing)
    situation = SimpleNamespace(binder=Binder())
    listening = Listening(ears, TonePlan(), lambda: situation, nothing, print)

    def hear(call):
        listening.hear_call(call.channel, call.parts, heard=call.heard)

    intake = Intake({"IFERN": InputSettings(talkgroup=1)}, Spool(spool), hear, lambda: 0, print)
    intake.open(lambda: True)
    app, port = web.Application(), free_port()
    app.add_routes(Endpoint(KEY, intake).routes())
    await (runner := web.AppRunner(app)).setup()
    await web.TCPSite(runner, "127.0.0.1", port).start()
    await asyncio.to_thread(post, port, sdrtrunk(1, time.time(), 0, silence(1)))

    def cpu():
        decoder = Path(f"/proc/{intake._decoder._child.pid}/schedstat").read_text()
        return time.process_time() + int(decoder.split()[0]) / 1e9

    costs = {name: [] for name in ("live", *CLIENTS)}
    for radio, path in enumerate(sorted(folder.glob("*.wav")), 1):
        audio, channel, began = read(path), listening.open(), cpu()
        for block in np.array_split(audio, len(audio) * 10 // RATE):
            channel.feed(block)
        channel.flush()
        costs["live"].append(cpu() - began)
        for name, client in CLIENTS.items():
            upload, began = client(radio, audio), cpu()
            assert (await asyncio.to_thread(post, port, upload))[0] == 200
            costs[name].append(cpu() - began - costs["live"][-1])
    for name, seconds in costs.items():
        figures = {"median": statistics.median(seconds), "most": max(seconds)}
        print(json.dumps({name: {key: round(value, 3) for key, value in figures.items()}}))
    await runner.cleanup()
    intake.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as spool:
        asyncio.run(main(Path(sys.argv[1]), Path(spool)))
