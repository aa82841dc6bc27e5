"""The settings vocabulary, the project file, and the precedence between their values."""
