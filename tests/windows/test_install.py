from tests.rig.packages import build_packages
from tests.rig.wine import windows_path
from tests.rig.wine_setup import windows_parts

NOT_THE_CHECKOUT = {"PYTHONPATH": None}


def test_the_wheel_installs_without_the_x11_packages_and_its_exe_works(wine, tmp_path):
    _, wheel = build_packages(tmp_path)
    venv = tmp_path / "a venv, grün"
    assert wine.python("-m", "venv", windows_path(venv), env=NOT_THE_CHECKOUT).code == 0
    # No X11 package is among these wheels, so one that Windows asked for would fail the install.
    wheels = ("--no-index", "--find-links", windows_path(windows_parts() / "wheels"))
    pip = (venv / "Scripts/python.exe", "-m", "pip", "install", "--no-compile", *wheels)
    installed = wine.run(*pip, windows_path(wheel), env=NOT_THE_CHECKOUT)
    assert installed.code == 0, installed

    result = wine.run(venv / "Scripts/vkwsi.exe", "probe", "--json", env=NOT_THE_CHECKOUT)
    assert result.code == 0, result
    assert [s["presentation"]["outcome"] for s in result.json["surfaces"]] == ["verified"]
