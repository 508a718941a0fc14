"""Running scripts and recordings through the real pipeline, on a virtual clock."""
