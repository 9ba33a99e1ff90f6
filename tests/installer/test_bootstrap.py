import importlib.util
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "installer" / "bootstrap.py"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="apt is Linux's")


@pytest.fixture
def bootstrap():
    spec = importlib.util.spec_from_file_location("bootstrap", SCRIPT)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def checkout(tmp_path, bootstrap, monkeypatch):
    (tmp_path / ".venv").mkdir()
    (tmp_path / "pyproject.toml").write_text("one")
    monkeypatch.setattr(bootstrap, "make_environment", lambda folder: folder / "python")
    return tmp_path


def test_it_installs_again_only_when_something_is_new(bootstrap, checkout, monkeypatch):
    installed = []
    monkeypatch.setattr(bootstrap, "pip", lambda *arguments: installed.append(arguments[-1]))
    for developer in (False, False, True, True, False):
        bootstrap.install(checkout, developer)
    assert installed == [str(checkout), f"{checkout}[dev]"]
    (checkout / "pyproject.toml").write_text("two")
    bootstrap.install(checkout, developer=False)
    assert installed[2:] == [str(checkout)]


def test_a_failed_install_is_not_taken_for_done(bootstrap, checkout, monkeypatch):
    monkeypatch.setattr(bootstrap, "succeeds", lambda command: False)
    for _ in range(2):
        with pytest.raises(SystemExit, match="pip failed"):
            bootstrap.install(checkout, developer=False)


@linux_only
@pytest.mark.parametrize("user", [0, 1000])
def test_missing_libraries_are_installed_or_named(bootstrap, monkeypatch, capsys, user):
    commands = []

    def succeeds(command, silently=False):
        commands.append(command)
        return command[0] != "sudo"

    monkeypatch.setattr(bootstrap, "succeeds", succeeds)
    monkeypatch.setattr(bootstrap, "loads", lambda library: "cursor" not in library)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name)
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: user)
    bootstrap.install_system_libraries(for_display=True)
    assert ("libxcb-cursor0" in commands[-1]) == (user == 0)
    assert ("sudo apt-get install libxcb-cursor0" in capsys.readouterr().err) == (user != 0)


def test_an_unknown_action_gets_the_usage(bootstrap, capsys):
    assert bootstrap.main(["start"]) == 2
    assert "bootstrap.py run" in capsys.readouterr().err
