"""Chat: the one command layer, who gets what, the outbox, and thin adapters for each service."""
