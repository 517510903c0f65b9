"""What is worked out about rows that are seen together, before they are encoded. None of it changes the solutions."""
