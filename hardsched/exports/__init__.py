"""Models of an instance for other people's solvers, and their answers as schedules."""
