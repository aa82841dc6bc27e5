"""Load tables, and the forces that their loads put on each anchor."""
