"""Gathering facts, from workers and from the host, with no native call in this process."""
