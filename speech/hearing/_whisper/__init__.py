"""Whisper. `engine` runs it in a child process, for the MAYDAY `watch` and for the `passes`."""
