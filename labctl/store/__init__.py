"""The store: writing runs, audit queries, verification and sync."""

from labctl.store.queries import PartVerdict, RunFilter, RunSummary
from labctl.store.stats import By, Group
from labctl.store.store import Store
from labctl.store.trace import PartTrace, ReadPool

__all__ = [
    "By",
    "Group",
    "PartTrace",
    "PartVerdict",
    "ReadPool",
    "RunFilter",
    "RunSummary",
    "Store",
]
