"""What every page must pass, checked on one load: light on a phone, then dark on a desktop, with folds open."""

from urllib.parse import urlsplit

from tests.browser import DESKTOP, PHONE
from tests.installation import wait_for
from tests.page_audit.server import AXE_PATH

LOAD_AXE = """async (src) => {
  await new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src, onload })));
}"""
HEAVIEST = 300_000
# The desktop shows all that the phone does, so the phone runs only the rules that depend on colour or layout.
PHONE_RULES = ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "button-name", "link-name"]

SERIOUS = """async (rules, within = document) => {
  const options = { resultTypes: ["violations"], preload: false, ...(rules && { runOnly: rules }) };
  const found = await axe.run(within, options);
  return found.violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `axe ${id} × ${nodes.length}: ${nodes[0].html.replace(/\\s+/g, " ").slice(0, 160)}`);
}"""
MENUS = f"""async (place) => {{
  const found = [];
  document.querySelectorAll(`${{place}} .navbar-collapse`).forEach((bar) => bar.classList.add("show"));
  for (const toggle of document.querySelectorAll(`${{place}} [data-bs-toggle=dropdown]`)) {{
    if (!toggle.checkVisibility()) continue;
    toggle.click();
    await new Promise(requestAnimationFrame);
    const menu = document.querySelector(".dropdown-menu.show");
    const {{ left, right }} = menu.getBoundingClientRect();
    const faults = await ({SERIOUS})(null, menu.parentElement);
    if (left < 0 || right > document.documentElement.clientWidth) faults.push("reaches off the screen");
    if (menu.scrollWidth > menu.clientWidth) faults.push("is narrower than its entries");
    found.push(...faults.map((fault) => `menu ${{toggle.innerText.trim()}}: ${{fault}}`));
    toggle.click();
  }}
  document.querySelectorAll(".navbar-collapse").forEach((bar) => bar.classList.remove("show"));
  return found;
}}"""
# Not the branches of a tree, which would each be fetched.
UNFOLD = '() => document.querySelectorAll("details:not([hx-get])").forEach((fold) => (fold.open = true))'
# axe's time grows with the page, so of the rows and options that are built alike it gets the first three.
THIN_OUT = """() => document.querySelectorAll("tbody, select, .entries").forEach((parent) => {
  const seen = {};
  for (const row of [...parent.children]) {
    const build = [row, ...row.querySelectorAll("*")].map((each) => each.cloneNode().outerHTML.replace(/\\d+/g, ""));
    const key = row.matches("option") ? row.selected : build.join();
    if ((seen[key] = (seen[key] ?? 0) + 1) > 3) row.remove();
  }
})"""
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
        # Chromium asks for favicon.ico, late, after an address that gave no page.
        about_own = message.location["url"] == self.page.url or message.location["url"].endswith("/favicon.ico")
        if message.type == "error" and not (about_own and message.text.startswith("Failed to load resource")):
            self.heard.append(f"console: {message.text[:200]} {message.location['url']}")

    def _on_request(self, request):
        if not request.url.startswith(("data:", "blob:")) and urlsplit(request.url).netloc != self.host:
            self.heard.append(f"request to another host: {request.url}")

    def open(self, url):
        if "#" in url:
            # Or going there from the same page would load nothing.
            self.page.goto("about:blank")
        self.take_phone()
        return self.page.goto(url)

    def take_phone(self):
        self.page.set_viewport_size(PHONE)
        # With no motion, no colour is caught halfway through a transition.
        self.page.emulate_media(color_scheme="light", reduced_motion="reduce")
        self.heard.clear()

    def faults(self, screenshot=None, menus="main"):
        """`screenshot(look)` is called in each look. The menus within the selector `menus` are opened in turn."""
        page = self.page
        self._settle("light")
        if screenshot:
            screenshot("phone")
        found = page.evaluate(TOLD_APART_BY_COLOUR) + self._too_wide()
        if not page.locator("figure.chart").count() and (weight := page.evaluate(WEIGHT)) >= HEAVIEST:
            found.append(f"weighs {weight // 1000} KB")
        if not screenshot:
            page.evaluate(THIN_OUT)
        page.evaluate(LOAD_AXE, AXE_PATH)
        found += [f"phone: {fault}" for fault in page.evaluate(SERIOUS, PHONE_RULES) + page.evaluate(MENUS, menus)]
        page.set_viewport_size(DESKTOP)
        page.emulate_media(color_scheme="dark")
        self._settle("dark")
        if screenshot:
            screenshot("desktop")
        found += [f"desktop: {fault}" for fault in page.evaluate(SERIOUS, None) + page.evaluate(MENUS, menus)]
        return found + self.heard

    def faults_of_form(self, screenshot=None):
        """For a page that has been checked before its form was refused: only what the errors add."""
        self._settle("light")
        if screenshot:
            screenshot("refused")
        found = self._too_wide()
        self.page.evaluate(LOAD_AXE, AXE_PATH)
        return found + self.page.evaluate(f"({SERIOUS})(null, 'main')") + self.heard

    def _too_wide(self):
        self.page.evaluate(UNFOLD)
        width = self.page.evaluate("document.documentElement.scrollWidth")
        return [f"scrolls sideways: {width} px"] if width > PHONE["width"] else []

    def _settle(self, scheme):
        wait_for(lambda: self.page.evaluate(SETTLED, scheme), "the page's charts and requests", pause=0.03)
