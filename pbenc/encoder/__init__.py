"""From rows over the caller's literals to clauses in a sink. Only what `pbenc` exports is public."""
