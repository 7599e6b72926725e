"""The mathematics of pooling. Nothing here reads a file, a port or a clock."""
