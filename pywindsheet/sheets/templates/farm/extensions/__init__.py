"""Further sheets of the farm template. Each module holds `SETTINGS_GROUPS` and `draw(drawing)`."""
