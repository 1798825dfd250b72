"""Videos beside the signals."""
