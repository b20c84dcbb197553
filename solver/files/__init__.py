"""Reading networks from files, and saving and exporting work."""
