"""The charts and widgets of the page “Your plant”."""
