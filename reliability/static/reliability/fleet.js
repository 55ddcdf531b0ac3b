// plotly does not redraw for paper, which would cut a screen-wide chart off at the margin.
for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
  addEventListener(event, () => {
    document.body.classList.toggle("printing", printing);
    for (const plot of document.querySelectorAll(".chart[data-drawn] .plot")) {
      const size = printing ? { width: Math.min(plot.clientWidth, 700), height: plot.clientHeight } : { width: null, height: null };
      Plotly.relayout(plot, size);
    }
  });
}
