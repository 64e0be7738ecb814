import pytest


@pytest.fixture(params=["sqlite", "postgres"])
def url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/turnus.db"
    return request.getfixturevalue("postgres").database
