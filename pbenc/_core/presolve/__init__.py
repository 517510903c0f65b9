"""Recovers structure from plain rows."""
