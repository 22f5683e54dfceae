"""Judging a watch."""
