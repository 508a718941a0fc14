"""Audio in and out, tones, transmissions and push-to-talk. Knows no MABAS."""

__all__: list[str] = []
