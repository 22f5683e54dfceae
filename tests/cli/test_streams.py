"""Odd terminals, locales and streams."""

import shlex

import pytest

from tests.rig.commands import VKWSI


@pytest.mark.parametrize(
    ("tail", "code"),
    [("--version >&-", 0), ("explain >&-", 0), ("--help >/dev/full", 2), ("explain >/dev/full", 2)],
)
def test_a_broken_stdout_gives_no_traceback(run, tail, code):
    assert run("sh", "-c", f"{shlex.join(VKWSI)} {tail}").code == code


def test_the_c_locale_gets_ascii(vkwsi, xvfb, faulty_driver):
    env = xvfb.env | faulty_driver("name Grün").env | {"LANG": "C"}
    assert r"Gr\xfcn" in vkwsi("probe", env=env).stdout


@pytest.mark.parametrize("columns", [0, 40])
def test_the_matrix_keeps_its_device_and_its_words_at_any_width(vkwsi, columns):
    head = vkwsi("probe", env={"COLUMNS": columns}).stdout.partition("error")[0]
    assert "llvmpipe (LLVM" in head
    assert head.count("not available") == 3


def test_a_narrow_help_cuts_no_option_short(vkwsi):
    assert "--present-mode" in vkwsi("watch-resize", "--help", env={"COLUMNS": 40}).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["prob"], "Did you mean 'probe'? See"), (["--json", "probe"], "goes after the command")],
)
def test_a_misplaced_word_gets_a_hint(vkwsi, arguments, words):
    result = vkwsi(*arguments)
    assert (result.code, words in result.stderr) == (2, True), result
