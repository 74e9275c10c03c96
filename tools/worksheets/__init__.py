"""The lessons as notebooks for students to work in."""
