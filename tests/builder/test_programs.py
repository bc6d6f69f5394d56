"""What becomes of the tests where an outside program cannot be installed."""

import pytest

from builder import programs
from builder.common import BuildError
from tests.programs import needed


@pytest.fixture(autouse=True)
def without_ngspice(monkeypatch):
    def offline(what, *_, **__):
        raise BuildError(f"Could not {what}.")

    monkeypatch.setattr(programs, "find", lambda package: None if package == "ngspice" else package)
    monkeypatch.setattr(programs, "run", offline)


def test_they_are_skipped_with_the_remedy(monkeypatch, capsys):
    monkeypatch.delenv("CI", raising=False)
    programs.install_missing()
    assert "sudo apt-get install ngspice" in capsys.readouterr().out
    with pytest.raises(pytest.skip.Exception, match="needs ngspice"):
        needed("ngspice")


def test_in_ci_they_fail(monkeypatch):
    monkeypatch.setenv("CI", "true")
    with pytest.raises(BuildError, match="apt-get install ngspice"):
        programs.install_missing()
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception), match="needs ngspice") as ended:
        needed("ngspice")
    assert ended.type is pytest.fail.Exception
