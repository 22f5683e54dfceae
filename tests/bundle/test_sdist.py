"""What the source archive's build looks at."""

import shutil

from hatchling.builders.sdist import SdistBuilder

from tests.rig.parts import ROOT


def test_links_in_the_cache_are_not_followed(tmp_path):
    """Wine's prefix there links to /. A folder that is reached through a link is then left out."""
    for name in ("pyproject.toml", ".gitignore", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    for folder in ("vkwsi", ".cache"):
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "vkwsi/__init__.py", tmp_path / "vkwsi")
    (tmp_path / ".cache/z:").symlink_to(tmp_path / "vkwsi")
    files = SdistBuilder(str(tmp_path)).recurse_included_files()
    assert "vkwsi/__init__.py" in [file.relative_path for file in files]
