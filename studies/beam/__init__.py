"""What the analyses of a span and of a route share."""
