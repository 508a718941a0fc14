"""What the dispatchers are told when a centre with a standby loses its database."""

import time

from bot._live.failover.leadership import CLAIM_EVERY
from rig.instance import configure


def test_a_centre_that_takes_no_commands_does_not_say_that_pages_go_on(
    tmp_path, run, database_server
):
    storage = {"database": database_server.new_database()}
    primary = run(configure(tmp_path / "primary", storage=storage))
    standby = run(configure(tmp_path / "standby", storage=storage))
    time.sleep(3 * CLAIM_EVERY)  # for the primary to learn of it
    standby.kill()

    def said():
        return "\n".join(event["text"] for event in primary.events.named("trouble"))

    database_server.stop()
    primary.until(lambda: "takes no commands" in said())
    database_server.start()
    primary.until(lambda: "has the database again" in said())
    assert "Pages go on" not in said()
