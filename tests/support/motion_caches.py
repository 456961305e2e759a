"""Fixtures for the tests that solve motions. A test module or a conftest imports both."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_caches(tmp_path_factory):
    """Not the user's. Workers share one, so that Capytaine's table is made once."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "caches"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CAPYTAINE_CACHE_DIR", str(folder / "capytaine"))
        patch.setenv("LOFTSMAN_CACHE", str(folder))
        yield


@pytest.fixture(scope="session")
def capytaine(private_caches):
    from loftsman import InputError
    from loftsman.transport.motions.radiation import green_function

    try:
        green_function()
    except InputError:
        pytest.skip("the transport extra is not installed")
    import capytaine

    return capytaine
