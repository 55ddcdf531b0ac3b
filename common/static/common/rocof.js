// Behaviour that any page may have: type-ahead boxes and charts.
const NUMBER_MARKS = ["decimal", "group"].map((type) =>
  new Intl.NumberFormat(document.documentElement.lang).formatToParts(10000.5).find((mark) => mark.type === type).value);

// For text that has passed its box's pattern; see common/numbers.py.
function readNumber(text, mark = NUMBER_MARKS[0]) {
  return Number(text.replace(/\s/g, "").replace("−", "-").replaceAll(",", mark === "," ? "." : ""));
}

(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;

  function lookup(box) {
    const input = box.querySelector("input");
    const list = box.querySelector("[role=listbox]");
    let timer, asked = 0, active = -1;
    Object.assign(input, { role: "combobox", ariaExpanded: "false", ariaAutoComplete: "list" });
    input.setAttribute("aria-controls", list.id);

    const show = (options) => {
      list.replaceChildren(...options);
      list.hidden = !options.length;
      input.ariaExpanded = String(!list.hidden);
      input.removeAttribute("aria-activedescendant");
      active = -1;
    };
    const close = () => { clearTimeout(timer); asked++; show([]); };
    const choose = (option) => {
      input.value = option.dataset.value;
      close();
      input.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const search = async () => {
      const turn = ++asked;
      const url = new URL(box.dataset.lookup, location);
      url.searchParams.set("q", input.value);
      const found = await fetch(url).then((response) => response.json()).catch(() => ({ results: [] }));
      if (turn !== asked) return;
      show(found.results.map((match, index) => {
        const option = document.createElement("div");
        Object.assign(option, { id: `${list.id}_${index}`, role: "option", textContent: match.label });
        option.className = "list-group-item list-group-item-action";
        option.dataset.value = match.value;
        return option;
      }));
    };

    input.addEventListener("input", () => { clearTimeout(timer); timer = setTimeout(search, 150); });
    input.addEventListener("click", search);
    input.addEventListener("blur", close);
    list.addEventListener("mousedown", (event) => event.preventDefault());
    list.addEventListener("click", (event) => event.target.dataset.value && choose(event.target));
    input.addEventListener("keydown", (event) => {
      const options = [...list.children];
      if (!options.length) return;
      if (event.key === "Escape") return close();
      if (event.key === "Enter") choose(options[Math.max(active, 0)]);
      else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
        active = (event.key === "ArrowDown" ? active + 1 : Math.max(active, 0) - 1 + options.length) % options.length;
        options.forEach((option, index) => option.classList.toggle("active", index === active));
        input.setAttribute("aria-activedescendant", options[active].id);
      } else return;
      event.preventDefault();
    });
  }

  // plotly is large, so only a page with a chart fetches it.
  let plotly;
  const loadPlotly = () => (plotly ??= new Promise((onload) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlyUrl, onload }));
  }));

  function chartLocale() {
    const { lang } = document.documentElement;
    const names = (count, part, date) => Array.from({ length: count }, (_, n) => date(n).toLocaleDateString(lang, part).replace(".", ""));
    const months = (month) => names(12, { month }, (n) => new Date(2023, n, 1));
    const days = (weekday) => names(7, { weekday }, (n) => new Date(2023, 0, 1 + n));
    const format = {
      months: months("long"), shortMonths: months("short"), days: days("long"), shortDays: days("short"),
      dayMonth: "%-d %b", dayMonthYear: "%-d %b %Y", date: "%d/%m/%Y",
    };
    return { locale: lang, locales: { [lang]: { dictionary: {}, format } } };
  }

  async function chart(figure) {
    delete figure.dataset.drawn;
    await loadPlotly();
    const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
    const style = getComputedStyle(figure);
    const colour = (name) => style.getPropertyValue(name).trim();
    const axis = { gridcolor: colour("--grid"), zerolinecolor: colour("--grid"), automargin: true, exponentformat: "SI", minorloglabels: "complete" };
    const template = { layout: {
      font: { family: style.fontFamily, color: style.color },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      colorway: [1, 2, 3, 4, 5, 6].map((n) => colour(`--series-${n}`)),
      separators: NUMBER_MARKS.join(""),
      margin: { l: 10, r: 10, t: 10, b: 10 },
      legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
      dragmode: false,
      xaxis: axis,
      yaxis: axis,
    } };
    await Plotly.newPlot(figure.querySelector(".plot"), data, { ...layout, template }, { responsive: true, displayModeBar: false, ...chartLocale() });
    figure.dataset.drawn = "";
  }

  let panels = 0;
  // Panels come from several apps, and some arrive late, so only the browser knows them all.
  function listContents(nav) {
    nav.replaceChildren(...[...document.querySelectorAll("main .panel h2")].map((heading) => {
      const panel = heading.closest(".panel");
      panel.id ||= `panel-${++panels}`;
      return Object.assign(document.createElement("a"), { href: `#${panel.id}`, textContent: heading.textContent });
    }));
  }

  htmx.onLoad((root) => {
    document.querySelectorAll("[data-contents]").forEach(listContents);
    const within = (selector) => [...(root.matches(selector) ? [root] : []), ...root.querySelectorAll(selector)];
    within("[data-lookup]").forEach(lookup);
    within("figure.chart").forEach(chart);
  });
  // A chart's colours are read when it is drawn, and a phone turns dark at dusk with the page open.
  new MutationObserver(() => document.querySelectorAll("figure.chart[data-drawn]").forEach(chart))
    .observe(document.documentElement, { attributeFilter: ["data-bs-theme"] });
  // An iPhone's decimal keypad has no minus, and one mark, which is that of the phone's region and not of the page.
  if (/iPhone/.test(navigator.userAgent)) {
    htmx.onLoad((root) => root.querySelectorAll("[data-signed]").forEach((input) => (input.inputMode = "text")));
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
  // The browser cannot point at a bad value inside a closed fold.
  document.addEventListener("invalid", (event) => event.target.closest("details")?.setAttribute("open", ""), true);
  document.addEventListener("click", (event) => event.target.closest("[data-print]") && print());
  document.addEventListener("click", (event) => event.target.closest("[data-back]") && history.back());
})();
