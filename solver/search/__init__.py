"""The ways of choosing party 1's leaders. They work on a `Model`, with nodes as positions."""
