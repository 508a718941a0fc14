"""The event log and the outbox, in SQLite or PostgreSQL."""
