"""The charts of each page. They build figures and draw nothing."""
