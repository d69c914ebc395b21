"""The water over a bed that is not level: its outline, and triangles that fill it."""
