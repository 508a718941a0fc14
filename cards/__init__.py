"""Box cards, the roster of departments, and their file formats."""

__all__: list[str] = []
