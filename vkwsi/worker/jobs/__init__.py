"""What a worker can be told to do. Each module has a `run(channel)`."""
