"""Homework for a class, and its marks."""
