"""Generators of the files that are kept in step with the code."""
