"""The picture with its sentence, and what a click on it does."""
