"""Checks on answers, in plain Python. They read a question as the solvers do, and share no search."""
