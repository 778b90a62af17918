// A figure as an image that can stand alone in a report: with its title, source and key.
(() => {
  const { workshop } = window;
  const LETTERS_A_LINE = 135;
  const LINE_PX = 17;

  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const wrapped = (text, letters) => text.match(new RegExp(`\\S.{0,${letters}}(?=\\s|$)|\\S{1,${letters}}`, "g")) ?? [];
  const slug = (text, most) => (text.normalize("NFKD").toLowerCase().match(/[a-z0-9]+/g) ?? []).slice(0, most).join("-");

  function download(format, button) {
    const frame = button.closest("figure");
    const plot = frame.querySelector(".js-plotly-plot");
    const { heading, caption } = frame.chart;
    const lines = caption.flatMap((each) => wrapped(each, LETTERS_A_LINE));
    const isMatrix = Object.keys(plot.layout.meta?.pairs ?? {}).length > 1;
    const foot = plot.layout.scene ? 10 : 84; // room for the axis
    const margin = { l: 20, r: 20, t: plot.layout.polar ? 130 : 90, b: foot + LINE_PX * lines.length + 10 };
    const height = Math.max(plot.clientHeight, plot.style.height ? 260 : 460) + margin.t + margin.b - 60;
    const key = {
      text: lines.map(plain).join("<br>"), align: "left", showarrow: false, font: { size: 12 },
      xref: "paper", x: 0, xanchor: "left", yref: "paper", y: 0, yanchor: "top", yshift: -foot,
    };
    const layout = {
      ...plot.layout,
      margin,
      title: {
        text: plain(heading), subtitle: { text: plain([workshop.context(), JSON.parse(document.getElementById("page")?.dataset.basis ?? "null")].filter(Boolean).join(" · ")) },
        x: 0.02, y: 1 - 24 / height, yanchor: "top", font: { size: 17 },
      },
      legend: isMatrix ? plot.layout.legend : { orientation: "v", x: 1.02, xanchor: "left", y: 1, yanchor: "top" },
      annotations: [...(plot.layout.annotations ?? []), ...(lines.length ? [key] : [])],
    };
    for (const axis of isMatrix ? [] : ["xaxis", "yaxis"]) layout[axis] &&= { ...layout[axis], nticks: 0 };
    const parts = [...workshop.context().split(" · ").map((each) => slug(each, 4)), frame.parentElement.dataset.figures, slug(heading, 8)];
    const filename = [...new Set(parts)].filter(Boolean).join("-");
    // In an image the matrix's WebGL points would lie over the badges, so they are redrawn.
    const data = workshop.inPanels(plot.data, layout);
    window.Plotly.downloadImage({ data, layout }, { format, width: 1000, height, scale: format === "png" ? 2 : 1, filename });
  }

  for (const format of ["png", "svg"]) workshop.actions[format] = download.bind(null, format);
})();
