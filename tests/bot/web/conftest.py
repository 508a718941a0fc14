import contextlib
import itertools

import pytest
from playwright.sync_api import expect

from rig.console import EAVESDROP, crowded
from rig.web import Hosted, chromium, sign_in

NAMES = (f"User {number}" for number in itertools.count(1))

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium("--autoplay-policy=document-user-activation-required") as launched:
        yield launched


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    with Hosted(crowded(tmp_path_factory.mktemp("site"))) as hosted:
        yield hosted


@pytest.fixture
def new_page(browser):
    """Afterwards, no page may have thrown, or broken its content policy."""
    faults = []
    with contextlib.ExitStack() as stack:

        def make(size=(1366, 768), **options):
            options = {"viewport": {"width": size[0], "height": size[1]}} | options
            page = stack.enter_context(browser.new_context(**options)).new_page()
            page.add_init_script(EAVESDROP)
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
            return page

        yield make
    assert not faults


@pytest.fixture
def visit(host, new_page):
    """Signs a new user in. Afterwards, the board is cleared for the next test."""

    def as_a(role="dispatcher", name=None, department=None, **options):
        key = host.key(name or next(NAMES), role, department)
        return sign_in(new_page(**options), host.url, key)

    yield as_a
    host.clear_the_board()
