"""Getting recordings in: whose they are, which visit they belong to, and how they are labelled."""
