"""The module `utils`."""
