"""Ready-made models, and the code that writes them. The tests and benchmarks use it too."""
