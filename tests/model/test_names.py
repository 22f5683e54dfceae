import json

from hypothesis import given
from hypothesis import strategies as st

from vkwsi.model import names
from vkwsi.model.base import system_text, to_json


@given(st.integers(0, 2**32 - 1))
def test_no_number_is_lost_by_naming_it(number):
    assert names.FORMAT.number(names.FORMAT.name(number)) == number
    assert names.USAGE.mask(names.USAGE.bits(number)) == number


def test_values_that_extensions_add_have_their_numbers():
    assert names.RESULT.name(-1000001004) == "VK_ERROR_OUT_OF_DATE_KHR"
    assert names.PRESENT_MODE.name(1000361000) == "VK_PRESENT_MODE_FIFO_LATEST_READY_KHR"
    assert names.COLOR_SPACE.canonical("VK_COLORSPACE_SRGB_NONLINEAR_KHR") == names.SRGB_NONLINEAR


@given(st.text(st.characters(exclude_categories=())))
def test_json_is_printable_ascii_and_keeps_any_text(text):
    encoded = to_json(system_text(text))
    assert encoded.isascii()
    assert encoded.isprintable()
    assert json.loads(encoded) == system_text(text)
