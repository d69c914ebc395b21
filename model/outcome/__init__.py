"""What a study returns, as plain data."""
