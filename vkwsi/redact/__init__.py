"""Removing what identifies a person or a machine from a report."""
