"""The dispatcher's voice: Kokoro with Piper as its stand-in, or Piper alone."""

from speech.voice._voice import Voice, synthesiser

__all__ = ["Voice", "synthesiser"]
