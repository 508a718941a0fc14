"""What the phrases of a transmission tell the engine."""
