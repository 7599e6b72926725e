"""A simulated fixture, its faults, and a byte-level device for each serial driver."""
