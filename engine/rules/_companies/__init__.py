"""The companies: their reports, their fill-ins, and where else they may be."""
