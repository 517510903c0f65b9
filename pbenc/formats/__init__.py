"""Reads files: problems of each format, and the answers of solvers. Only `pbenc.read` is public."""
