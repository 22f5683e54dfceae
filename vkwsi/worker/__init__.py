"""The process that makes every native call, so that the command outlives any crash."""
