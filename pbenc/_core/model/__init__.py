"""Integer models: their expressions, their record, and their lowering to rows."""
