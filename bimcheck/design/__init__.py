"""Design questions, answered by changing an embedment and checking it again."""
