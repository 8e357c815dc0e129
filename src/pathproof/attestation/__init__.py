"""Signed statements about nodes, links and users, and what rests on them. joserfc does the cryptography."""
