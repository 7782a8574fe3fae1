"""Problems too large to factor."""
