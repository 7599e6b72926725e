"""Rig drivers, one module for each protocol. labctl finds them by entry point."""
