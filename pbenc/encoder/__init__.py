"""From rows over the caller's literals to clauses in a sink. Only what `pbenc` exports is public."""

from pbenc.encoder.encoder import Added

__all__ = ["Added"]  # pickles of version 0.1.0 name it here
