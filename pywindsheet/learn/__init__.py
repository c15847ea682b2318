"""SCADA cleaning, regressors, designs of experiments, metamodels and their storage."""
