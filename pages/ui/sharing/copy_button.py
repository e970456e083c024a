"""A button that copies the link. Streamlit's own copies nothing on plain http, which is how intranets serve."""

import streamlit as st

_HTML = """<button type="button">Copy link</button><input readonly hidden aria-label="Link to this scenario">"""
_CSS = """
button, input {
  box-sizing: border-box; height: 2.5rem; padding: 0 0.75rem; font: inherit; font-size: 0.875rem;
  border: 1px solid var(--st-primary-color); border-radius: var(--st-button-radius);
}
button { min-width: 6.5rem; cursor: pointer; color: white; background: var(--st-primary-color); }
button:focus-visible { outline: 2px solid var(--st-text-color); outline-offset: -4px; }
"""
_JS = """
export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button"), box = parentElement.querySelector("input")
  button.setAttribute("aria-live", "polite")
  button.onclick = async () => {
    // From the browser's own address, which is right behind any proxy.
    box.value = `${location.origin}${location.pathname}?${data}`
    let copied = true
    try {
      await navigator.clipboard.writeText(box.value)
    } catch {
      box.hidden = false
      box.select()
      copied = document.execCommand("copy")
    }
    box.hidden = copied
    if (copied) button.focus()
    button.textContent = copied ? "Copied" : "Copy it from here:"
    setTimeout(() => { button.textContent = "Copy link" }, 2500)
  }
}
"""


def copy_link_button(query: str) -> None:
    component = st.components.v2.component("copy_link", html=_HTML, css=_CSS, js=_JS)
    component(data=query, key="copy-link", width="content")
