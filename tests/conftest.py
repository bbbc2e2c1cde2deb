import tarfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", max_examples=30, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=3000, derandomize=False)
settings.load_profile("quick")


@pytest.fixture
def shared():
    """The folder of real benchmark files beside the checkout. They are not ours to ship."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real benchmark files are not here")
    return folder


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """The bundles that releases wrote, a folder for each archive."""
    folder = tmp_path_factory.mktemp("stored")
    for archive in Path(__file__).with_name("stored").glob("*.tar.xz"):
        with tarfile.open(archive) as bundles:
            bundles.extractall(folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    return folder
