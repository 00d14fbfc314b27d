import pytest

from tests.output.unusual import planned_sea


@pytest.fixture(scope="session")
def planned(tmp_path_factory):
    return planned_sea(tmp_path_factory.getbasetemp())[0]


@pytest.fixture(scope="session")
def planned_folder(tmp_path_factory):
    return planned_sea(tmp_path_factory.getbasetemp())[1]
