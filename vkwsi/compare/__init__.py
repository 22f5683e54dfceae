"""Finding what differs between two reports, and nothing that differs between two runs."""
