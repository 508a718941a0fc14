import signal
import subprocess

from rig.machine import BOXALARM, wait_until
from rig.web import client


def test_the_demo_waits_for_its_visitor_to_confirm(tmp_path):
    command = [BOXALARM, "demo", "--web", "--output", tmp_path]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as demo:
        try:
            _, url, *_, key = next(line for line in demo.stdout if "key" in line).split()
            with client(url, key) as visitor, visitor.stream("GET", "/api/events") as stream:
                next(line for line in stream.iter_lines() if "Your turn: Confirm" in line)
                board = visitor.get("/api/board").json()
                assert "Millbrook Box 21" in board["proposals"][0]["title"]
                assert not board["alarms"]
                clip = next(line["clip"] for line in board["transcript"] if line["kind"] == "heard")
                assert visitor.get(f"/api/clips/{clip}").content.startswith(b"OggS")

                visitor.post("/api/command", json={"text": "/confirm"})
                wait_until(lambda: visitor.get("/api/board").json()["airings"][0]["keyed"])
        finally:
            demo.send_signal(signal.SIGINT)
        assert "Traceback" not in demo.stderr.read()
    assert demo.returncode == 130
