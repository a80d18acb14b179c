import fcntl
import os
import pickle

import pytest
from project import Project


@pytest.fixture(scope="session")
def paper(tmp_path_factory):
    """A project that has made the paper at toy size. All tests share it, so they only read it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (shared / "paper.pickle").open("ab+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        if stored := file.read():
            return pickle.loads(stored)
        project = Project(tmp_path_factory.mktemp("paper"))
        project.first_output = project.run()
        pickle.dump(project, file)
        return project


@pytest.fixture
def project(paper, tmp_path):
    """A copy of it to work in."""
    return paper.copied_to(tmp_path)
