"""The pages of the manual, which `bimcheck help` prints."""
