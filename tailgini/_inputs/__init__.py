"""Input checks, the pairing of two series, and warnings. Imports no other layer."""
