"""Write completions/ and the man page from the command tree.

Usage: python -m tools.generate_completions
"""

from pathlib import Path

from tools.shells import bash, fish, man, powershell, zsh
from tools.shells.tree import command_tree
from vkwsi.cli.completions import FILES

ROOT = Path(__file__).parent.parent
_RENDERERS = {
    f"completions/{FILES['bash']}": bash.render,
    f"completions/{FILES['zsh']}": zsh.render,
    f"completions/{FILES['fish']}": fish.render,
    f"completions/{FILES['powershell']}": powershell.render,
    "docs/vkwsi.1": man.render,
}


def generate() -> dict[Path, str]:
    tree = command_tree()
    return {ROOT / path: "\n".join(render(*tree)) + "\n" for path, render in _RENDERERS.items()}


if __name__ == "__main__":
    for path, text in generate().items():
        path.write_text(text, encoding="utf-8", newline="\n")
