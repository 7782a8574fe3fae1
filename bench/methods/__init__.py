"""Each method alone, beside `auto`."""
