"""Reading and steering the page in a browser."""


def redrawn(page):
    """Wait for the charts to replace their elements, as they do just after loading too."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def marked(page):
    """The task that each chart marks."""
    return page.locator(".chart path.mark").evaluate_all("all => all.map(e => e.dataset.task)")


def card(page):
    names, facts = (page.locator(f"#card {tag}").all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(names, facts, strict=True))


def words_in(page, chart):
    """What a chart says, once it has been drawn again."""
    redrawn(page)
    return page.locator(f"#chart-{chart} svg text").all_text_contents()


def point_at(page, locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def press(page, chart, *keys):
    page.locator(f"#chart-{chart} .canvas").focus()
    for key in keys:
        page.keyboard.press(key)


def column(page, table, index):
    return page.locator(f"{table} tbody tr:visible td:nth-child({index})").all_text_contents()
