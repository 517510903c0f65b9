"""Solves a `Problem`, and minimises its objective. portfolio.py lists the searches, and scheduler.py runs them."""
