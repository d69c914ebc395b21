"""The check of a buried pipe against pore pressure that builds up."""
