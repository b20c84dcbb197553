"""Reading networks from files, and saving and exporting work."""

from solver.files.reading import read_network

__all__ = ["read_network"]
