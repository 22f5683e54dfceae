"""What a driver owes about one surface."""
