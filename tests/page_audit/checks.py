"""What every page must pass, checked on one load: light on a phone, then dark on a desktop."""

from importlib.resources import files
from urllib.parse import urlsplit

from tests.browser import DESKTOP, PHONE
from tests.installation import wait_for

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
HEAVIEST = 300_000
# The desktop shows all that the phone does, so the phone runs only the rules that depend on colour or layout.
PHONE_RULES = ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "button-name", "link-name"]

SERIOUS = """async (rules) => {
  const found = await axe.run({ resultTypes: ["violations"], preload: false, ...(rules && { runOnly: rules }) });
  return found.violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `axe ${id} × ${nodes.length}: ${nodes[0].html.replace(/\\s+/g, " ").slice(0, 160)}`);
}"""
SETTLED = """(scheme) => document.documentElement.dataset.bsTheme === scheme
  && !document.querySelector(".htmx-request, figure.chart:not([data-drawn])")"""
WEIGHT = "() => performance.getEntries().reduce((sum, entry) => sum + (entry.encodedBodySize ?? 0), 0)"
TOLD_APART_BY_COLOUR = """() => [...document.querySelectorAll("figure.chart .plot")].flatMap((plot) => {
  const looks = plot.data.filter((trace) => trace.name && trace.showlegend !== false).map((trace) => JSON.stringify(
    [trace.type, trace.mode, trace.fill, trace.line?.dash, trace.marker?.symbol, trace.marker?.pattern?.shape]));
  return new Set(looks).size < looks.length ? [`series differ only in colour: ${plot.ariaLabel}`] : [];
})"""


class Inspector:
    """Watches one tab: `open` a page in it, then ask for its `faults`."""

    def __init__(self, page, origin):
        self.page, self.host, self.heard = page, urlsplit(origin).netloc, []
        page.on("pageerror", lambda error: self.heard.append(f"script error: {error}"))
        page.on("console", self._on_console)
        page.on("request", self._on_request)

    def _on_console(self, message):
        own_status = message.text.startswith("Failed to load resource") and message.location["url"] == self.page.url
        if message.type == "error" and not own_status:
            self.heard.append(f"console: {message.text[:200]} {message.location['url']}")

    def _on_request(self, request):
        if not request.url.startswith(("data:", "blob:")) and urlsplit(request.url).netloc != self.host:
            self.heard.append(f"request to another host: {request.url}")

    def open(self, url):
        self.page.set_viewport_size(PHONE)
        # With no motion, no colour is caught halfway through a transition.
        self.page.emulate_media(color_scheme="light", reduced_motion="reduce")
        self.heard.clear()
        return self.page.goto(url)

    def faults(self, screenshot=None):
        """`screenshot(look)` is called in each look."""
        page = self.page
        self._settle("light")
        found = page.evaluate(TOLD_APART_BY_COLOUR)
        if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
            found.append(f"scrolls sideways: {width} px")
        if not page.locator("figure.chart").count() and (weight := page.evaluate(WEIGHT)) >= HEAVIEST:
            found.append(f"weighs {weight // 1000} KB")
        page.evaluate(f"() => {{ {AXE} }}")
        found += [f"phone: {fault}" for fault in page.evaluate(SERIOUS, PHONE_RULES)]
        if screenshot:
            screenshot("phone")
        page.set_viewport_size(DESKTOP)
        page.emulate_media(color_scheme="dark")
        self._settle("dark")
        found += [f"desktop: {fault}" for fault in page.evaluate(SERIOUS, None)]
        if screenshot:
            screenshot("desktop")
        return found + self.heard

    def _settle(self, scheme):
        wait_for(lambda: self.page.evaluate(SETTLED, scheme), "the page's charts and requests")
