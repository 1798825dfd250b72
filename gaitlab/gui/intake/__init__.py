"""The window's part in getting recordings in."""
