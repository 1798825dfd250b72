"""The Windows program, tried under Wine."""
