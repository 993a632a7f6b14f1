"""Read the report as its user does."""


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def chosen(page):
    return page.text_content("#panel-title bdi")


def look_up(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")


def figures(page):
    return dict(zip(texts(page, "#figures dt"), texts(page, "#figures dd"), strict=True))


def rows(page, section, everything=True):
    """A table as one dictionary a row. A node's cell is its name, without its badges."""
    more = page.locator(f"{section} .more button")
    while everything and more.is_visible():
        more.dispatch_event("click")
    return page.locator(f"{section} tbody").evaluate_all(
        """all => all.map(row => Object.fromEntries([...row.querySelectorAll("td")].map(cell => [
            cell.dataset.title ?? "Reason", (cell.querySelector(".node") ?? cell).textContent
        ])))"""
    )


def listed(page):
    """The entries of the list at the top, other than rings."""
    return page.locator("#answer li[data-node]").evaluate_all(
        """entries => entries.map(entry => [".rank", ".node", ".kind", ".reason"].map(
            part => entry.querySelector(part).textContent))"""
    )


def cut_off(page):
    """The text of all that reaches past the window's side, or past the side of its own box."""
    return page.evaluate(
        """() => [...document.querySelectorAll("html, main :not(svg *, option, select, input)")]
            .filter(each => each.checkVisibility() && (
                each.getBoundingClientRect().right > innerWidth + 1
                || each.clientWidth && each.scrollWidth > each.clientWidth + 1))
            .map(each => `${each.tagName}: ${each.textContent.slice(0, 40)}`)"""
    )
