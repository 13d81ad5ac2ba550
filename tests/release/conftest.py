import pytest

from thinning_planner.tests.machine import Machine, run
from thinning_planner.tests.reference import ROOT


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """The working tree as one commit, so that uncommitted work is tested too."""
    bare = tmp_path_factory.mktemp("git")
    run("git", "init", "--bare", bare)
    git = "git", f"--git-dir={bare}", f"--work-tree={ROOT}", "-c", "user.name=test", "-c", "user.email="
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, "-c", "commit.gpgsign=false", "commit", "--no-verify", "--message=test", cwd=ROOT)
    return bare


@pytest.fixture(scope="session")
def archive(repository, tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    run("git", "clone", repository, clone)
    run("make", "zip", cwd=clone)
    (path,) = (clone / "dist").iterdir()
    return path


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)
