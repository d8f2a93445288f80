"""General mathematics that knows nothing of safety."""
