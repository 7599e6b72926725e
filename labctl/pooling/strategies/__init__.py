"""What chooses the next stage. `methods` picks among them, and `strategy` is their base."""
