import pytest

from tests.rig.checking import SOUND


@pytest.fixture
def check(vkwsi, xvfb, faulty_driver):
    """Runs `check --json` on XCB, with a driver that has only the given faults."""

    def run_check(*faults, rules=(), options=(), server=xvfb, platform="xcb", **how):
        chosen = [word for rule in rules for word in ("--rule", rule)]
        env = server.env | faulty_driver(*SOUND, *faults).env
        return vkwsi("check", "--platform", platform, "--json", *chosen, *options, env=env, **how)

    return run_check
