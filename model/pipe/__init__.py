"""The pipe, and the trench or the user's mesh round it."""
