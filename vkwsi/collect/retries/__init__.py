"""Finding the culprit of a failure by running again in a changed environment."""
