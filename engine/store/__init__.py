"""The event log and the outbox, in SQLite or PostgreSQL, and the lease on writing to them."""

from engine.store._copying import copy_division, divisions
from engine.store._database import Database, StoreError, UnfitError
from engine.store._lease import LEASE_SECONDS, DeposedError, Tenure, in_use, lease_for
from engine.store._log import Batch, Fence, Log
from engine.store._running_time import RUNNING_TIME

__all__ = [
    "LEASE_SECONDS",
    "RUNNING_TIME",
    "Batch",
    "Database",
    "DeposedError",
    "Fence",
    "Log",
    "StoreError",
    "Tenure",
    "UnfitError",
    "copy_division",
    "divisions",
    "in_use",
    "lease_for",
]
