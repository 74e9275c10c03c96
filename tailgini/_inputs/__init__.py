"""Input checks, the pairing of two series, and warnings."""
