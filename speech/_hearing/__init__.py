"""From a transmission's audio to its words and what they mean. `ears.py` is the way in."""
