"""Which of a division's centres is the active one, and how another takes over from it."""
