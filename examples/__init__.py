"""Commented case files, which `mudline example` prints."""
