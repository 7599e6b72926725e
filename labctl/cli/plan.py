"""`labctl plan`."""


def plan() -> None:
    """Compare the ways to screen a batch."""
