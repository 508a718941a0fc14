"""Where one radio's part of a call really begins.

A recorder notes a radio's ID when it has decoded it, which may be well into the sentence. Cutting
there would turn "Do not show | Fairview truck on scene" into a report.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from radio.audio import RATE, Samples
from radio.calls import Part

_FRAME = RATE // 50
# Recorders give times in whole seconds, so a gap must be longer than this to be a real one.
_CLOCK_SECONDS = 1.0
# Quiet is this far up from the noise to the voice, in decibels.
_QUIET_SHARE = 0.25
_SLACK = RATE // 10
# An ID in a pause this long came on time. With no ID before it, nothing else says that the
# speaker has changed, so the pause must be longer.
_BETWEEN_RADIOS, _AFTER_A_NAMELESS_RADIO = round(0.3 * RATE), round(0.7 * RATE)
_BETWEEN_TRANSMISSIONS = round(1.4 * RATE)
_LATEST_ID = 2 * RATE


def with_whole_sentences(parts: Sequence[Part], digital: bool) -> list[Part]:
    """The same audio, with each ID that arrived mid-speech moved back to where the speech began."""
    whole: list[Part] = []
    for part in parts:
        if not len(part.samples):
            continue
        if not (whole and part.radio and abs(part.start - whole[-1].end) <= _CLOCK_SECONDS):
            whole.append(part)
            continue
        earlier = whole.pop()
        cut = _cut(earlier, part, digital)
        if cut:
            whole.append(replace(earlier, samples=earlier.samples[:cut]))
        moved = earlier.samples[cut:]
        start = earlier.start + cut / RATE if len(moved) else part.start
        whole.append(replace(part, start=start, samples=np.concatenate([moved, part.samples])))
    return whole


def _cut(earlier: Part, later: Part, digital: bool) -> int:
    """How many of the earlier part's samples are its own."""
    noted = len(earlier.samples)
    if earlier.radio and digital:
        return noted  # a digital radio's ID is in every frame of its voice
    pauses = _pauses(np.concatenate([earlier.samples, later.samples]))
    least = _BETWEEN_RADIOS if earlier.radio else _AFTER_A_NAMELESS_RADIO
    pauses = [p for p in pauses if len(p) >= least and p.start <= noted + _SLACK]
    if pauses and pauses[-1].stop >= noted - _SLACK:
        return noted
    if earlier.radio:
        near = [pause for pause in pauses if pause.stop >= noted - _LATEST_ID]
        return _middle(max(near, key=len)) if near else noted
    long = [pause for pause in pauses if len(pause) >= _BETWEEN_TRANSMISSIONS]
    return _middle(long[-1]) if long else 0


def _middle(pause: range) -> int:
    return (pause.start + pause.stop) // 2


def _pauses(samples: Samples) -> list[range]:
    """The stretches of samples in which the audio is near its own noise."""
    frames = np.resize(samples, (len(samples) // _FRAME + 1, _FRAME))
    levels = 10 * np.log10(frames.var(axis=1) + 1e-7)
    noise, voice = np.quantile(levels, [0.05, 0.95])
    quiet = levels < noise + (voice - noise) * _QUIET_SHARE
    edges = np.flatnonzero(np.diff(quiet, prepend=False, append=False)) * _FRAME
    return [range(start, stop) for start, stop in edges.reshape(-1, 2)]
