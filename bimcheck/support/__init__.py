"""Small helpers for files and text, which know nothing of concrete."""
