import shutil

import pytest
from hypothesis import settings

from runner import SMALL, Workflow

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def workflow(tmp_path):
    return Workflow(tmp_path / "a folder")


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """The folder of a whole run of SMALL, and what it printed."""
    workflow = Workflow(tmp_path_factory.mktemp("finished"))
    return workflow.folder, workflow.run(SMALL)


@pytest.fixture
def finished(first_run, workflow):
    """A copy of that folder, to change."""
    shutil.copytree(first_run[0], workflow.folder, dirs_exist_ok=True)
    return workflow
