"""The PDFs, printed from the site."""
