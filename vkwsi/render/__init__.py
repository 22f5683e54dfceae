"""Turning a report into text. Renderers read the report and nothing else."""
