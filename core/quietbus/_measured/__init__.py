"""A measurement against a standard, put into a study, and beside what the study calculates."""
