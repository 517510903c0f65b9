"""One file for each encoding, and what they share."""
