"""What a visit says: which trials pool, the rows, and change since earlier visits."""
