"""Site geometry, layout objectives and searches."""
