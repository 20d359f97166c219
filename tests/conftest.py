import os
import signal

import pytest

import spacelane

pytest_plugins = ["spacelane.testing"]

for name in [name for name in os.environ if name.startswith("SPACELANE_")]:
    del os.environ[name]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def client(spacelane_server):
    with spacelane.Client(spacelane_server.address) as client:
        yield client


@pytest.fixture(scope="session")
def sortie_plan(client):
    return client.solve("lunar-sortie")


@pytest.fixture
def cli(spacelane_server, capsys, monkeypatch):
    """Runs the command line in this process, against the shared server."""
    from spacelane._cli import main
    from support.commands import Result

    monkeypatch.setenv("SPACELANE_SERVER", spacelane_server.address)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        capsys.readouterr()
        status = main.main([str(word) for word in words])
        return Result(status, *capsys.readouterr())

    return run
