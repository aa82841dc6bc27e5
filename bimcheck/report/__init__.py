"""The reports. They print what the checks worked out, and work out nothing themselves."""
