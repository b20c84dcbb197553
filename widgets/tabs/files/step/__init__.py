"""The import step, in which the user says what the columns of a file are."""
