"""The back-up centres' faults, as the active one learns of them. A standby pages nobody."""

from collections.abc import Callable

from engine.store import Tenure

_GONE = "it is no longer standing by"


class Standbys:
    def __init__(self, trouble: Callable[[str], None]) -> None:
        self._trouble = trouble
        self._faults: dict[str, tuple[str, ...]] = {}

    def faults(self, name: str | None = None) -> list[str]:
        """The faults of the named standby, or of them all. Any thread may call this."""
        return [
            _line(center, fault)
            for center, faults in list(self._faults.items())
            for fault in faults
            if name in (None, center)
        ]

    def update(self, tenure: Tenure) -> None:
        if not tenure.ours:
            self._faults = {}
        elif tenure.other and tenure.faults is not None:
            self._change(tenure.other, tenure.faults)
        else:
            for name in list(self._faults):
                self._change(name, (_GONE,))

    def _change(self, name: str, faults: tuple[str, ...]) -> None:
        before, self._faults[name] = self._faults.get(name, ()), faults
        if new := [_line(name, fault) for fault in faults if fault not in before]:
            self._trouble("\n".join(new))
        elif before and not faults:
            self._trouble(f"The back-up centre {name} is standing by, with no faults.")


def _line(name: str, fault: str) -> str:
    return f"At the back-up centre {name}, {fault}"
