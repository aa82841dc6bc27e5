"""Worker processes, the cache and installed plugins."""
