"""How an option is declared once, and read as a keyword, a flag or an HTTP parameter."""
