"""Keep every test, and every command that it starts, away from the developer's own operator folders."""

import pytest

from opcheck.catalogue.folders import ENVIRONMENT_VARIABLE


@pytest.fixture(scope="session", autouse=True)
def _no_user_operators(tmp_path_factory):
    """Fixtures of a wider scope than one test are set up under this one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv(ENVIRONMENT_VARIABLE, raising=False)
        patch.chdir(_empty_project(tmp_path_factory))
        yield


@pytest.fixture(autouse=True)
def _own_working_directory(tmp_path_factory, monkeypatch):
    """What one test registers, the next one doesn't see."""
    monkeypatch.chdir(_empty_project(tmp_path_factory))


def _empty_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "pyproject.toml").touch()  # the search for a project's operators ends here
    return folder
