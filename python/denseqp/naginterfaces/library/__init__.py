"""The module `opt`."""
