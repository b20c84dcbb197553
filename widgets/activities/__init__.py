"""The activities of the Analyse and Play tabs, one a file."""
