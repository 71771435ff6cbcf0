"""The ways of choosing a staircase, one to a file."""
