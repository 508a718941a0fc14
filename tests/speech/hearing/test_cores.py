import threading

import pytest

from speech.hearing._cores import Cores, machine_with

GB = 1 << 30


@pytest.mark.parametrize(
    ("cores", "memory", "threads", "expected"),
    [
        (1, 4 * GB, None, (1, 1)),
        (2, 4 * GB, None, (2, 1)),
        (16, 32 * GB, None, (4, 4)),
        (4, 2 * GB, None, (2, 1)),
        (4, GB, None, (1, 1)),
        (2, 4 * GB, 8, (1, 8)),
    ],
)
def test_there_are_as_many_workers_as_cores_and_memory_allow(cores, memory, threads, expected):
    assert machine_with(cores, memory, threads) == expected


def test_urgent_work_never_waits_and_other_work_gives_way_at_its_next_step():
    cores, stepped = Cores(1), threading.Event()

    def next_step():
        with cores.when_free():
            stepped.set()

    with cores.when_free(), cores.at_once():
        pass
    with cores.at_once():
        threading.Thread(target=next_step).start()
        assert not stepped.wait(0.1)
    assert stepped.wait(60)
