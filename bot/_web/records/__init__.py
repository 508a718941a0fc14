"""The console's pages of records: incidents, search, traffic by time, holds and statistics."""

from bot._web.records.routes import routes

__all__ = ["routes"]
