"""The installed wheel's `check`, beside one look at a driver with the usual tools."""

from tests.benchmarks import Figure
from tests.benchmarks._timing import VKCUBE, installed_on_xvfb, median_seconds


def run(quick):
    with installed_on_xvfb() as (vkwsi, _, env):
        works = {"ours": ([[vkwsi, "check"]], env), "peers": ([["vulkaninfo"], VKCUBE], env)}
        times = median_seconds(works, 3 if quick else 15)
    yield Figure("vulkaninfo, then vkcube --c 3", times["peers"] * 1000, "ms")
    yield Figure("check, beside those", times["ours"] / times["peers"], "x", at_most=20)
