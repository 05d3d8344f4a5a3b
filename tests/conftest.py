import pytest
from hypothesis import settings

from runner import Workflow

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def workflow(tmp_path):
    return Workflow(tmp_path / "a folder")
