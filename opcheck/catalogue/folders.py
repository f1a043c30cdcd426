"""Where operators are kept."""

import os
from pathlib import Path

ENVIRONMENT_VARIABLE = "OPCHECK_OPERATORS"
PROJECT_FOLDER = "opcheck-operators"

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package; a checkout has it beside the package.
BUILT_IN = _PACKAGE / "operators" if (_PACKAGE / "operators").is_dir() else _PACKAGE.parent / "operators"


def absolute(folder: str | os.PathLike[str]) -> Path:
    return Path(os.path.realpath(os.path.expanduser(folder)))


def user_folders() -> list[Path]:
    """The user's folders, in the order in which they are read. They need not exist."""
    named = [Path(part) for part in os.environ.get(ENVIRONMENT_VARIABLE, "").split(os.pathsep) if part]
    folders = dict.fromkeys(map(absolute, named + _project_folder()))
    return [folder for folder in folders if folder != BUILT_IN]


def _project_folder() -> list[Path]:
    """The nearest one up to the project's root, so that a project's notebooks and tests find it too."""
    try:
        here = Path.cwd()
    except OSError:  # the working directory was deleted
        return []
    candidates = []
    for folder in (here, *here.parents):
        candidates.append(folder / PROJECT_FOLDER)
        if any(os.path.exists(folder / marker) for marker in (".git", "pyproject.toml")):
            return [next(filter(os.path.isdir, candidates), candidates[-1])]
    return candidates[:1]
