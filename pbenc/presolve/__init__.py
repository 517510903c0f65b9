"""What is done to a whole problem before it is encoded. None of it changes the solutions."""
