"""Turbines, wake models, the farm solver and energy: arrays in, frozen results out."""
