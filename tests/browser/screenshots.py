"""Pictures of a page to look at: `python -m tests.browser.screenshots FOLDER PAGE [VIEW ...]`.

A view is an example's number, and after it a tab and a what-if if you like: 1, 2/Costs, "1/What if/Risk". The first
view is taken light and dark, wide and at phone width; the others light and wide.
"""

import sys
from pathlib import Path

from PIL import Image

from core.registry import MODEL_NAMES, model_named
from core.sharing.link import make_link
from tests.browser.driver import Visitor, chromium, serve

PHONE = 375
STRIP = 1500
SHEET = 2000


def save_in_sheets(path):
    """Cut a long picture into strips that can be read, side by side where they are narrow. Returns the sheets."""
    picture, sheets = Image.open(path), []
    tops, step = range(0, picture.height, STRIP), picture.width + 10
    for first in range(0, len(tops), SHEET // step):
        strips = tops[first : first + SHEET // step]
        sheet = Image.new("RGB", (len(strips) * step, STRIP), "grey")
        for place, top in enumerate(strips):
            sheet.paste(picture.crop((0, top, picture.width, top + STRIP)), (place * step, 0))
        sheets.append(path.with_stem(f"{path.stem}-{len(sheets) + 1}"))
        sheet.save(sheets[-1])
    path.unlink()
    return sheets


def main(folder, page, *views):
    examples = list(model_named(page).examples.values()) if page in MODEL_NAMES else []
    with serve() as (url, _), chromium() as browser:
        for index, view in enumerate(views or ["1"]):
            number, *steps = view.split("/")
            address = make_link(examples[int(number) - 1], url) if examples else f"{url}/{page}".removesuffix("home")
            looks = [(width, scheme) for width in (1300, PHONE) for scheme in ("light", "dark")]
            for width, scheme in looks[:1] if index else looks:
                path = Path(folder, f"{page}-{view.replace('/', '-').replace(' ', '')}-{width}-{scheme}.png")
                visitor = Visitor(browser, width, 900, scheme).open(address)
                for take, step in zip((visitor.open_tab, visitor.what_if), steps, strict=False):
                    take(step)
                visitor.screenshot(path)
                visitor.context.close()
                print(*save_in_sheets(path), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
