"""What is wrong with a machine, or happened on it."""
