"""Readers and safe writers of users' files. Nothing here loads the numerics."""
