"""A transmission as phrases, each judged to be really stated or not."""
