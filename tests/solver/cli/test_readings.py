"""A question about a file, as the terminal shows it."""

import shlex
from pathlib import Path


def test_each_reading_has_a_line_whose_flags_answer_the_question(solve):
    Path("7B.csv").write_text('Name,Likes,"Helps\nmost"\nAl,Bo,Bo\nBo,Cy,Al\nCy,Al,Al\n')
    asked = solve("info 7B.csv")
    question, likes, helps, both, naming = asked.err.splitlines()
    assert asked.status == 1 and question.startswith("opinion-solve: 7B.csv: the survey has")
    assert [line[:5] for line in (likes, helps, both)] == ["  (1)", "  (2)", "  (3)"]
    assert naming.startswith("Or name the columns")
    assert solve("info 7B.csv --json", *shlex.split(likes.rpartition(" or ")[2])).json["edges"] == 3
