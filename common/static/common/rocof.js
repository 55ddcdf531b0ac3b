// Behaviour that any page may have: numbers, forms and the list of a page's panels.
const NUMBER_MARKS = ["decimal", "group"].map((type) =>
  new Intl.NumberFormat(document.documentElement.lang).formatToParts(10000.5).find((mark) => mark.type === type).value);

// For text that has passed its box's pattern; see common/numbers.py.
function readNumber(text, mark = NUMBER_MARKS[0]) {
  return Number(text.replace(/\s/g, "").replace("−", "-").replaceAll(",", mark === "," ? "." : ""));
}

// Sets up what matches, in the page and in any part of it that arrives later.
function onEach(selector, setUp) {
  htmx.onLoad((root) => [...(root.matches(selector) ? [root] : []), ...root.querySelectorAll(selector)].forEach(setUp));
}

(() => {
  let panels = 0;
  // Panels come from several apps, and some arrive late, so only the browser knows them all.
  function listContents(nav) {
    nav.replaceChildren(...[...document.querySelectorAll("main .panel h2")].map((heading) => {
      const panel = heading.closest(".panel");
      panel.id ||= `panel-${++panels}`;
      return Object.assign(document.createElement("a"), { href: `#${panel.id}`, textContent: heading.textContent });
    }));
  }

  htmx.onLoad(() => document.querySelectorAll("[data-contents]").forEach(listContents));
  // An iPhone's decimal keypad has no minus, and one mark, which is that of the phone's region and not of the page.
  if (/iPhone/.test(navigator.userAgent)) {
    onEach("[data-signed]", (input) => (input.inputMode = "text"));
    document.addEventListener("beforeinput", (event) => {
      const input = event.target;
      if (input.inputMode !== "decimal" || ![",", "."].includes(event.data)) return;
      event.preventDefault();
      input.setRangeText(NUMBER_MARKS[0], input.selectionStart, input.selectionEnd, "end");
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
  // A second tap on a slow connection must not send a form twice.
  const sentAt = new WeakMap();
  document.addEventListener("submit", (event) => {
    if (event.defaultPrevented || event.target.method !== "post") return;
    if (Date.now() - sentAt.get(event.target) < 2000) event.preventDefault();
    else sentAt.set(event.target, Date.now());
  });
  // On a phone the cause of a refusal can lie screens below the top of its form.
  const fault = document.querySelector("main form[method=post] :is([role=alert], [aria-invalid=true]:not([type=hidden]))");
  if (fault) {
    fault.closest("details")?.setAttribute("open", "");
    if (fault.role === "alert") fault.tabIndex = -1;
    fault.focus({ preventScroll: true });
    fault.scrollIntoView({ block: "center", behavior: "instant" });
  }
  // On a phone, open filters would push their results out of sight.
  if (matchMedia("(max-width: 767.98px)").matches && document.querySelector("#filters.show:not(:has(.invalid-feedback))")) {
    document.getElementById("filters").classList.remove("show");
    document.querySelector("[aria-controls=filters]")?.setAttribute("aria-expanded", "false");
  }
  // Browsers lend the clipboard only to an https address.
  if (navigator.clipboard) onEach("[data-copy]", (button) => {
    button.hidden = false;
    button.addEventListener("click", async () => {
      await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
      button.textContent = button.dataset.sayCopied;
    });
  });
  // The browser cannot point at a bad value inside a closed fold.
  document.addEventListener("invalid", (event) => event.target.closest("details")?.setAttribute("open", ""), true);
  document.addEventListener("click", (event) => event.target.closest("[data-print]") && print());
  document.addEventListener("click", (event) => event.target.closest("[data-back]") && history.back());
})();
