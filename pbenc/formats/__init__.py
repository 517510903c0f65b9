"""File formats: each reads into a `Problem`, or writes what comes of one."""
