"""Chapter 5: tail Kendall's tau."""
