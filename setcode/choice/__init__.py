"""Choosing a code: for a channel, and for a message."""
