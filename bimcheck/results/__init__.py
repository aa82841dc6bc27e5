"""The typed tree of results, from which every report is made."""
