"""Measured wind as the resource and seasonal studies read it, and the tables that they give."""
