"""Rules that propose a role for each column. None of them reads a tie."""
