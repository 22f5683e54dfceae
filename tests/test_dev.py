"""`./dev run`, on a PATH whose apt is a stand-in or is missing."""

import pytest

from tests.rig.parts import ROOT, program

DEV = ROOT / "dev"


@pytest.fixture
def tools(tmp_path):
    folder = tmp_path / "bin"
    folder.mkdir()
    for name in ("bash", "dirname", "readlink", "cksum", "cat", "grep", "env"):
        (folder / name).symlink_to(program(name))
    return folder


@pytest.fixture
def apt_calls(tools):
    """To this apt no package is installed. It does nothing but log its calls."""
    log = tools / "apt.log"
    scripts = {"apt-get": f'echo "$@" >> "{log}"', "dpkg-query": "exit 1", "sudo": 'exec "$@"'}
    for name, script in scripts.items():
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)
    (tools / "Xvfb").symlink_to(program("Xvfb"))
    return lambda: log.read_text() if log.exists() else ""


def test_with_no_display_it_installs_xvfb_says_so_and_goes_virtual(run, tools, apt_calls):
    result = run(DEV, "run", env={"PATH": tools})
    assert "there is no display" in result.stderr
    assert {"xvfb", "mesa-vulkan-drivers"} <= set(apt_calls().split())
    assert (result.code, result.stdout.splitlines()[0]) == (
        0,
        "Vulkan can present on a virtual display.",
    )


def test_on_a_desktop_it_installs_nothing_and_passes_the_arguments_on(run, tools, apt_calls, xvfb):
    result = run(DEV, "run", "probe", "--json", env=xvfb.env | {"PATH": tools})
    assert (result.code, result.json["virtual"], apt_calls()) == (0, False, "")


def test_on_a_terminal_it_asks_first(terminal, tools, apt_calls):
    session = terminal("env", f"PATH={tools}", DEV, "run", size=(200, 60))
    session.wait_for_text("with apt? [Y/n]")
    session.type("n\n")
    session.wait_for_text("no-display")
    assert apt_calls() == ""


def test_another_distribution_gets_the_names_of_its_packages(run, tools):
    result = run(DEV, "run", env={"PATH": tools})
    assert all(name in result.stderr for name in ("Fedora", "vulkan-swrast", "libvulkan_lvp"))
    assert result.code == 3
