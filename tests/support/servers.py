"""Servers on loopback for tests and benchmarks. Each is ended by its own process id."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

ROOT = Path(__file__).resolve().parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Service:
    def __init__(self, command, port, folder, env=None, user=None):
        self.command, self.port, self.folder = [str(part) for part in command], port, Path(folder)
        self.env, self.user = {**os.environ, **(env or {})}, user
        self.url, self.log = f"http://127.0.0.1:{port}", self.folder / f"{port}.log"

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command, cwd=self.folder, env=self.env, user=self.user, stdout=log, stderr=log
            )
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            if self.answers():
                return self
            time.sleep(0.1)
        self.kill()
        raise RuntimeError(self.log.read_text())

    def answers(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True
        return False

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


def turnus(folder, *options, port=None, **env):
    """`turnus serve`, run in `folder` and storing there unless told otherwise."""
    port = port or free_port()
    command = [sys.executable, "-m", "roster_core", "serve", "--server.port", port, *options]
    command += ["--server.headless", "true", "--browser.gatherUsageStats", "false"]
    usual = {"PYTHONPATH": str(ROOT), "TURNUS_DATABASE_URL": f"sqlite:///{folder}/turnus.db"}
    return Service(command, port, folder, usual | env)


@contextmanager
def postgres_on(programs):
    """A new cluster, at `server.database`. PostgreSQL refuses to run as root."""
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        create = [programs / "initdb", "-D", "data", "-U", "turnus", "-A", "trust", "-E", "UTF8"]
        subprocess.run(
            [*create, "--no-sync"], cwd=folder, user=user, check=True, capture_output=True
        )
        port = free_port()
        command = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", folder]
        server = Postgres(command, port, folder, user=user)
        server.database = f"postgresql://turnus@127.0.0.1:{port}/postgres"
        with server:
            yield server


class Postgres(Service):
    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.database):
            return True
        return False

    def stop(self):
        super().stop(signal.SIGINT)
