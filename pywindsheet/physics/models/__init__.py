"""The wake models. To add one, write its module and list it here."""

MODELS: dict = {}
