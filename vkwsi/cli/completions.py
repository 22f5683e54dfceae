"""vkwsi completions"""

from pathlib import Path
from typing import Annotated

import typer

from vkwsi.cli import options
from vkwsi.cli.exits import Exit
from vkwsi.cli.output import write

NAME = "completions"
EXAMPLES = ("source <(vkwsi completions bash)", "vkwsi completions fish | source")
FILES = {"bash": "vkwsi.bash", "zsh": "_vkwsi", "fish": "vkwsi.fish", "powershell": "vkwsi.ps1"}


def command(
    shell: Annotated[str, typer.Argument(metavar="SHELL", help=f"One of {', '.join(FILES)}.")],
) -> Exit:
    """Print the completion script for a shell."""
    package = Path(__file__).parent.parent
    # A wheel has the folder inside the package; a checkout, beside it.
    folder = package / "completions"
    folder = folder if folder.is_dir() else package.parent / "completions"
    write((folder / FILES[options.one_of("SHELL", shell, FILES)]).read_text(encoding="utf-8"))
    return Exit.OK
