"""Reading the files that people send."""
