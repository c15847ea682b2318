"""Designs of experiments, and the metamodels that are fitted to their runs."""
