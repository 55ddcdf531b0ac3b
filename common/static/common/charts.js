// Draws the figures of common/charts.py in the page's colours and locale.
(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;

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

  onEach("figure.chart", chart);
  // A chart's colours are read when it is drawn, and a phone turns dark at dusk with the page open.
  new MutationObserver(() => document.querySelectorAll("figure.chart[data-drawn]").forEach(chart))
    .observe(document.documentElement, { attributeFilter: ["data-bs-theme"] });
})();
