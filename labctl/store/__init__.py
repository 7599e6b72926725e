"""The store: writing runs, audit queries, verification and sync."""

from labctl.store.queries import PartVerdict, RunFilter, RunSummary
from labctl.store.store import Store

__all__ = ["PartVerdict", "RunFilter", "RunSummary", "Store"]
