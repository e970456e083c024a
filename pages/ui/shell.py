"""The script that Streamlit runs for every page."""

# Worker processes import this file too, and must not load or draw the UI.
if __name__ == "__main__":
    from pages.ui.navigation import show_page

    show_page()
