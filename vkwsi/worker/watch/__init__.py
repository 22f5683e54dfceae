"""The parts of a watch. Sampling, presenting and the watchdog each have a thread."""
