"""One channel's audio in; tone sets, speech and transmissions out. No I/O, clock or thread.

`_receiver` measures each frame (`_spectrum`). Peaks that hold still (`_peak_tracker`,
`_smear_tracker`) are read as pages and alerts (`_tone_decoder`), and frames of speech
(`_voice_detector`) are cut into transmissions (`_cutter`), each with the ID of its radio (`_mdc`).
"""

from radio.receive._detections import (
    EmergencyButton,
    Signal,
    Speech,
    TonePlan,
    ToneSet,
    Transmission,
)
from radio.receive._receiver import Receiver
from radio.receive._tone_decoder import TOLERANCE

__all__ = [
    "TOLERANCE",
    "EmergencyButton",
    "Receiver",
    "Signal",
    "Speech",
    "TonePlan",
    "ToneSet",
    "Transmission",
]
