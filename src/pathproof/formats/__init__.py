"""Readers: one module for each format, and `front`, which tells them apart."""
