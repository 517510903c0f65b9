"""Named variables and linear expressions, turned into the rows of a `Problem`."""
