from pathlib import Path

from tests.rig.parts import ROOT
from tests.rig.wine import windows_path

PROGRAMS = Path(__file__).with_name("programs")
CUSTOMIZED = {"PYTHONPATH": f"{windows_path(ROOT)};{windows_path(PROGRAMS)}"}
"""Lets `programs/sitecustomize.py` into the workers."""
