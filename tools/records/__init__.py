"""The recorded estimates, and the verdicts that the pages copy."""
