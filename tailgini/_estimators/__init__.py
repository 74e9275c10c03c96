"""The estimators. They know nothing of files, plots or the papers' tables."""
