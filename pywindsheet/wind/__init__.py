"""Wind climates and their statistics."""
