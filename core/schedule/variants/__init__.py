"""The other plans and scenarios that the page sets beside the user's own."""
