from tests.rig.wine import shared_prefix, start_wine, wine  # noqa: F401
