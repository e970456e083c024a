"""The script that Streamlit runs for every page."""

# Worker processes import this file too, and must not load or draw the UI.
if __name__ == "__main__":
    from pages.ui.navigation import show_page
    from pages.ui.style import apply_style

    apply_style()
    show_page()
