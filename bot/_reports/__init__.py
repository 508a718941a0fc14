"""The log, for people: listing, searching, and the report of one incident."""
