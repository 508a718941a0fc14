"""The latencies that the health endpoint publishes."""

from prometheus_client import CollectorRegistry, Histogram

_SECONDS = (0.05, 0.1, 0.3, 0.5, 1, 2, 5, 10, 30, 60, 300)


class Latencies:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self.hearing = self._histogram("hearing", "From the end of a transmission to its events")
        self.delivery = self._histogram("delivery", "From an event to the service taking its page")
        self.keying = self._histogram("keying", "From Confirm to key-up")

    def _histogram(self, name: str, meaning: str) -> Histogram:
        name = f"boxalarm_{name}_seconds"
        return Histogram(name, meaning, buckets=_SECONDS, registry=self.registry)
