import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# No deadline: the first call of a kernel compiles it.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def matrices():
    """The folder of public matrix files."""
    folder = os.environ.get("EXACT_LANCZOS_MATRICES")
    if not folder:
        pytest.skip("set EXACT_LANCZOS_MATRICES to the folder of public matrix files")
    return Path(folder)
