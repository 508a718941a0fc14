"""A sign-in is kept on the server. A second keyring stands for a restart, or the standby."""

import time

import pytest

from bot._web import keys
from bot._web.keys import Keyring, cookie_digest, key_digest
from engine.store import StoreError


@pytest.fixture
async def signed_in(idle):
    keyring = Keyring(idle.log)
    account = await keyring.find(key_digest(keys.add(idle.log, "Desk", "dispatcher")))
    return keyring, account, await keyring.sign_in(account)


async def test_a_sign_in_outlasts_a_restart_and_any_clock_until_it_is_ended(
    idle, signed_in, monkeypatch
):
    keyring, account, cookie = signed_in
    for now in (0.0, 1e10):
        with monkeypatch.context() as stepped:
            stepped.setattr(time, "time", lambda now=now: now)
            assert await Keyring(idle.log).find(cookie_digest(cookie)) == account
    assert not await keyring.find(key_digest(cookie))
    await Keyring(idle.log).sign_out(cookie)
    assert not await keyring.find(cookie_digest(cookie))


async def test_signing_in_and_out_works_on_a_full_disk_and_is_saved_later(
    idle, signed_in, monkeypatch
):
    def refuse(_):
        raise StoreError("the disk is full")

    keyring, account, old = signed_in
    with monkeypatch.context() as full:
        full.setattr(idle.log, "write", refuse)
        new = await keyring.sign_in(account)
        await keyring.sign_out(old)
        assert [await keyring.find(cookie_digest(it)) for it in (old, new)] == [None, account]
    await keyring.refresh(10)
    restarted = Keyring(idle.log)
    assert [await restarted.find(cookie_digest(it)) for it in (old, new)] == [None, account]


async def test_sign_ins_do_not_pile_up_and_go_with_their_user(idle, signed_in, monkeypatch):
    monkeypatch.setattr(keys, "MOST_SIGN_INS", 2)
    keyring, account, first = signed_in
    cookies = [first, await keyring.sign_in(account), await keyring.sign_in(account)]
    assert [await keyring.find(cookie_digest(it)) for it in cookies] == [None, account, account]
    keys.remove(idle.log, "Desk")
    assert not await keyring.find(cookie_digest(cookies[-1]))
    assert not idle.log.memos("sign-in")
