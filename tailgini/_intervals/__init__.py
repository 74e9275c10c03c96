"""Influence values, and a file for each method of `Estimate.confidence_interval`.

The functions take an estimate at one k, as a `Fit`. Chapter 6 teaches the published
steps, and the book's appendix on our own intervals states the rest.
"""
