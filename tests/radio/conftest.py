import numpy as np
import pytest

from tests.radio.support import rigctld


@pytest.fixture
def rng():
    return np.random.default_rng(4)


@pytest.fixture
def rig():
    with rigctld() as rig:
        yield rig
