"""Real radio parts on loopback: a private PulseAudio and Hamlib's dummy rig."""

import os
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

from radio.settings import PttSettings
from rig.machine import freeze, need, wait_until


class _Daemon:
    _process = None

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    @contextmanager
    def frozen(self):
        """The daemon hangs for the length of the block."""
        freeze(self._process.pid)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def _start(self, command, family, address, env=None):
        self._process = subprocess.Popen(
            command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

        def listening():
            assert self._process.poll() is None, f"{command[0]} did not start"
            with socket.socket(family) as probe:
                return probe.connect_ex(address) == 0

        wait_until(listening)


class Pulse(_Daemon):
    """Virtual channels. What is played to device `tx(name)` is heard on device `rx(name)`.

    `env` is the whole environment for a process that is to see them.
    """

    def __init__(self, folder, sinks, channels):
        self._socket = folder / "socket"
        self._sinks = sinks
        self._channels = channels
        self.env = os.environ | {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "XDG_CONFIG_HOME": str(folder),
            "PULSE_SERVER": f"unix:{self._socket}",
        }
        devices = {self.tx(sink): sink for sink in sinks}
        devices |= {self.rx(sink): f"{sink}.monitor" for sink in sinks}
        (folder / ".asoundrc").write_text(
            "".join(
                f'pcm.{name} {{ type pulse device "{device}" hint.description "{name}" }}\n'
                for name, device in devices.items()
            )
        )

    @staticmethod
    def rx(sink="air"):
        return f"{sink}_rx"

    @staticmethod
    def tx(sink="air"):
        return f"{sink}_tx"

    def unplug(self, sink):
        """Its streams are moved to another sink, as when a USB card is pulled."""
        modules = self._pactl("list", "short", "modules").splitlines()
        (module,) = (line for line in modules if f"sink_name={sink} " in line)
        self._pactl("unload-module", module.split()[0])

    def plug(self, sink):
        self._pactl("load-module", *self._module(sink).split())

    def _module(self, sink):
        return f"module-null-sink sink_name={sink} rate=48000 channels={self._channels} norewinds=1"

    def _pactl(self, *words):
        return subprocess.check_output([need("pactl"), *words], env=self.env, text=True)

    def start(self):
        self._socket.unlink(missing_ok=True)
        command = [need("pulseaudio"), "-n", "--daemonize=no", "--exit-idle-time=-1"]
        command += ["--use-pid-file=no", "--disable-shm=yes"]
        for sink in self._sinks:
            command += ["-L", self._module(sink)]
        command += ["-L", f"module-native-protocol-unix socket={self._socket} auth-anonymous=1"]
        self._start(command, socket.AF_UNIX, str(self._socket), self.env)


@contextmanager
def pulse_audio(*sinks, channels=1):
    """A PulseAudio of its own with these null sinks (default: "air"), seen by this process too."""
    # Not under pytest's folder: a socket's path must be short.
    with tempfile.TemporaryDirectory(prefix="pulse") as folder:
        pulse = Pulse(Path(folder), sinks or ("air",), channels)
        try:
            pulse.start()
            with mock.patch.dict(os.environ, pulse.env):
                yield pulse
        finally:
            pulse.stop()


class Rig(_Daemon):
    """Hamlib's dummy rig. `address` is the push-to-talk `port`."""

    def __init__(self, *flags):
        self._flags = flags
        self._vfo = " currVFO" if "--vfo" in flags else ""
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    def start(self):
        command = [need("rigctld"), "-m", "1", "-P", "RIG", "-T", "127.0.0.1", "-t", str(self.port)]
        self._start([*command, *self._flags], socket.AF_INET, ("127.0.0.1", self.port))

    def settings(self, **others):
        return PttSettings(method="rigctld", port=self.address, **others)

    def is_keyed(self):
        return self._ask(f"t{self._vfo}", "0", "1") == "1"

    def key(self, down=True):
        """As another program would."""
        self._ask(f"T{self._vfo} {down:d}", "RPRT 0")

    def power(self, on):
        """While it takes the rig for off, Hamlib skips commands and says that they worked."""
        self._ask(f"\\set_powerstat {on:d}", "RPRT 0")

    def _ask(self, command, *answers):
        # As one client leaves, Hamlib 4.5 now and then drops another or gives it a third's answer.
        return wait_until(lambda: (answer := self._ask_once(command)) in answers and answer)

    def _ask_once(self, command):
        with (
            suppress(ConnectionResetError, BrokenPipeError),
            socket.create_connection(("127.0.0.1", self.port), 10) as connection,
        ):
            connection.sendall(f"{command}\n".encode())
            with connection.makefile() as answers:
                return answers.readline().strip()

    @contextmanager
    def watch(self):
        """A list that gains (time.monotonic(), keyed) at each change of the key."""
        changes, done = [], threading.Event()

        def poll():
            last = False
            while True:
                ending = done.wait(0.02)
                if (keyed := self.is_keyed()) != last:
                    changes.append((time.monotonic(), last := keyed))
                if ending:
                    return

        thread = threading.Thread(target=poll)
        thread.start()
        try:
            yield changes
        finally:
            done.set()
            thread.join()


@contextmanager
def rigctld(*flags):
    rig = Rig(*flags)
    try:
        rig.start()
        yield rig
    finally:
        rig.stop()
