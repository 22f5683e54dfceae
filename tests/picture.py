"""Writes docs/probe.svg: `vkwsi probe` on a real fault, lavapipe 22 on an X server at depth 30."""

import re
import subprocess

from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

from tests.rig.commands import VKWSI
from tests.rig.environment import clean_environment, merged
from tests.rig.parts import ROOT
from tests.rig.wayland import weston
from tests.rig.x11 import xvfb


def main():
    with clean_environment() as env, xvfb(30) as x11, weston(1) as wayland:
        colors = {"FORCE_COLOR": "1", "COLUMNS": "80", "VK_ICD_FILENAMES": None}
        env = merged(env, x11.env, wayland.env, colors)
        output = subprocess.run([*VKWSI, "probe"], env=env, capture_output=True, text=True).stdout
    verdict_to_first_finding = "\n\n".join(output.split("\n\n")[:3])
    console = Console(record=True, width=80)
    console.print(Text.from_ansi(f"$ vkwsi probe\n{verdict_to_first_finding}"))
    picture = console.export_svg(title="", theme=MONOKAI, unique_id="probe")
    without_web_fonts = re.sub(r"@font-face \{.*?\}\s*", "", picture, flags=re.DOTALL)
    (ROOT / "docs/probe.svg").write_text(without_web_fonts, encoding="utf-8")


if __name__ == "__main__":
    main()
