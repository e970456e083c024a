"""A button that copies the link. Streamlit's own copies nothing on plain http, which is how intranets serve.

For a short link the button asks the server directly. A rerun could wait behind a solve, and a browser lets a page
copy only within a few seconds of the click.
"""

from urllib.parse import parse_qsl

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse
from starlette.routing import Route

from core.base.problems import InputError
from core.sharing.link import MOST_LENGTH, MOST_UNPACKED_BYTES, inflate
from core.sharing.short_links import SHORT_PAST, store

_MEDIA_TYPE = "application/x-wearplan-link"
"""No form can send this type, so another site's page cannot make a visitor's browser store anything."""
_MOST_BYTES = 3 * MOST_UNPACKED_BYTES

_NOTES = {
    "short": "This short link works on this server only. For anyone elsewhere, send the saved file.",
    "long": "This server cannot keep short links, so this is the long one. Mail may cut it: the saved file is safer.",
    "none": "This is too large for a link here. Send the saved file instead: it is under “Save or open”.",
}
_HTML = """
<button type="button" aria-live="polite">Copy link</button>
<div class="note" hidden><p role="status"></p><input readonly aria-label="Link to this page's inputs"></div>
"""
_CSS = """
button, input {
  box-sizing: border-box; height: 2.5rem; padding: 0 0.75rem; font: inherit; font-size: 0.875rem;
  border: 1px solid var(--st-primary-color); border-radius: var(--st-button-radius);
}
button { min-width: 6.5rem; cursor: pointer; color: white; background: var(--st-primary-color); }
button:focus-visible { outline: 2px solid var(--st-text-color); outline-offset: -4px; }
.note {
  position: absolute; z-index: 100; box-sizing: border-box; width: min(22rem, 85vw); margin-top: 0.25rem;
  padding: 0.75rem; font-size: 0.875rem; color: var(--st-text-color); background: var(--st-background-color);
  border: 1px solid var(--st-border-color); border-radius: var(--st-base-radius); box-shadow: 0 2px 8px #0004;
}
p { margin: 0; }
input { width: 100%; margin-top: 0.5rem; color: inherit; background: none; }
"""
_JS = """
async function linkFor(data) {
  // From the browser's own address, which is right behind any proxy.
  const page = `${location.origin}${location.pathname}`, long = `${page}?${data.query}`
  if (data.query && long.length <= data.shortPast) return [long, ""]
  try {
    const reply = data.query && await fetch(new URL("short-link", page), {
      method: "POST", body: data.query, headers: { "Content-Type": data.type }, signal: AbortSignal.timeout(4000),
    })
    if (reply.status === 201) return [`${page}?k=${await reply.text()}`, data.notes.short]
  } catch {}
  return data.query && data.query.length <= data.most ? [long, data.notes.long] : ["", data.notes.none]
}

async function copy(box) {
  try {
    await navigator.clipboard.writeText(box.value)
    return true
  } catch {
    box.select()
    return document.execCommand("copy")
  }
}

export default function ({ data, parentElement }) {
  const [button, panel, note, box] = ["button", ".note", "p", "input"].map(tag => parentElement.querySelector(tag))
  const close = () => { panel.hidden = true }
  button.onclick = async () => {
    const [link, words] = await linkFor(data)
    box.value = link
    box.hidden = !link
    panel.hidden = false
    const copied = link && await copy(box)
    note.textContent = link && !copied ? `Copy the link from here. ${words}` : words
    if (copied) {
      box.hidden = true
      panel.hidden = !words
      button.focus()
      button.textContent = "Copied"
      setTimeout(() => { button.textContent = "Copy link" }, 2500)
    }
  }
  // A handler that returned false would swallow the key.
  button.onkeydown = box.onkeydown = event => { if (event.key === "Escape") close() }
  button.onblur = box.onblur = event => [button, box].includes(event.relatedTarget) || close()
}
"""


def copy_link_button(query: str) -> None:
    """`query` is the long link's, or empty if there is none. What the user should know of a link comes on the click."""
    data = {"query": query, "shortPast": SHORT_PAST, "most": MOST_LENGTH, "type": _MEDIA_TYPE, "notes": _NOTES}
    component = st.components.v2.component("copy_link", html=_HTML, css=_CSS, js=_JS)
    component(data=data, key="copy-link", width="content")


async def _shorten(request: Request) -> PlainTextResponse:
    if request.headers.get("content-type") != _MEDIA_TYPE:
        return PlainTextResponse("Only “Copy link” stores links.", 415)
    body = bytearray()
    try:
        async for piece in request.stream():
            body += piece
            if len(body) > _MOST_BYTES:
                return PlainTextResponse("This is too large for a link.", 413)
        key = await run_in_threadpool(_store, body.decode("latin-1"))
    except (InputError, ClientDisconnect):
        return PlainTextResponse("This is not a whole link.", 400)
    return PlainTextResponse(key, 201) if key else PlainTextResponse("This server cannot keep short links.", 507)


def _store(text: str) -> str | None:
    query = dict(parse_qsl("&".join(text.split("&", 2)[:2])))
    if list(query) not in (["s"], ["s", "b"]):
        raise InputError("This is not a link.")
    for token in query.values():
        inflate(token)
    return store(query)


SHORTEN = Route("/{base:path}short-link", _shorten, methods=["POST"])
"""Beside the pages, under whatever sub-path the server has."""
