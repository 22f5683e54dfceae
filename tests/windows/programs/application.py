"""Usage: application.py FILE. An application's window, whose handle goes to the file."""

import ctypes
import sys
from ctypes import wintypes
from pathlib import Path

WS_OVERLAPPEDWINDOW, WS_VISIBLE = 0x00CF0000, 0x10000000


def run(handle_file):
    user32 = ctypes.WinDLL("user32")
    style = WS_OVERLAPPEDWINDOW | WS_VISIBLE
    window = user32.CreateWindowExW(
        0, "BUTTON", "some application", style, 50, 50, 400, 300, None, None, None, None
    )
    Path(handle_file).write_text(f"{window:#x}\n")
    message = ctypes.byref(wintypes.MSG())
    while user32.GetMessageW(message, None, 0, 0) > 0:
        user32.DispatchMessageW(message)


if __name__ == "__main__":
    run(sys.argv[1])
