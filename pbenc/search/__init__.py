"""Answers questions about a problem that grows: with effort that follows difficulty, on one core or several."""
