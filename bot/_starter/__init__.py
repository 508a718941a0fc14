"""The files that `boxalarm init` writes."""
