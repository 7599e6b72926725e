"""What each method will take on a batch, and so which one a plan follows."""
