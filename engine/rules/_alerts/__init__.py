"""Firefighters in danger: MAYDAYs, emergency traffic and calls that may be either."""
