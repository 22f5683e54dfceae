"""The experiments of `check`. `catalog` lists them, and `runner` takes them in turn."""
