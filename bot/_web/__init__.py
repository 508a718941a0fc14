"""The console: the desk and the chat commands, in a browser."""
