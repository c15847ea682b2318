"""The ways to search. Each has a job, which spends one allowance in one arena on one thread."""
