"""Private: what a model means. Exact numbers, the instance and the plain evaluator."""
