// Draws the charts in each element's data-charts with Plotly.
// dcc.Graph draws every figure twice and all in one go, which froze the sliders for seconds.
// Here each is drawn once, in its own turn, and only its newest version.
(() => {
  const { workshop } = window;
  const CONFIG = { displayModeBar: false, showSendToCloud: false, scrollZoom: false, showTips: false, doubleClick: false };
  const MOST_PLAIN_POINTS = 4000; // up to here, WebGL takes longer to start than it saves
  const frames = new Map(); // by key, so that figures outlive a redrawn parent
  const shown = new WeakMap();
  const waiting = new Map();
  let plotly;
  let webgl;
  let drawing = false;

  const pause = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

  const loadPlotly = () => (plotly ??= new Promise((onload, onerror) => {
    document.head.append(make("script", { src: document.body.dataset.plotly, onload, onerror }));
  }));

  function hasWebgl() {
    if (webgl === undefined) {
      const context = make("canvas", {}).getContext("webgl");
      webgl = Boolean(context);
      context?.getExtension("WEBGL_lose_context")?.loseContext();
    }
    return webgl;
  }

  // The matrix as an ordinary trace in each panel.
  workshop.inPanels = (data, layout) => data.flatMap((trace) => {
    if (trace.type !== "splom") return [trace];
    return Object.keys(layout.meta.pairs).map((panel) => {
      const [xaxis, yaxis] = panel.split(/(?=y)/);
      const [x, y] = [trace.xaxes.indexOf(xaxis), trace.yaxes.indexOf(yaxis)].map((at) => trace.dimensions[at].values);
      const { marker, customdata, hoverinfo, uid } = trace;
      return { x, y, xaxis, yaxis, mode: "markers", marker, customdata, hoverinfo, uid: uid + panel, showlegend: false };
    });
  });

  function drawable({ figure, withoutWebgl }) {
    if (withoutWebgl && !hasWebgl()) return withoutWebgl;
    const { data, layout } = figure;
    const matrix = data.filter(({ type }) => type === "splom");
    const points = matrix.reduce((sum, each) => sum + each.customdata.length * Object.keys(layout.meta.pairs).length, 0);
    return points > MOST_PLAIN_POINTS && hasWebgl() ? figure : { data: workshop.inPanels(data, layout), layout };
  }

  function refit(plot) {
    const size = plot.querySelector(".main-svg")?.getBoundingClientRect();
    const differs = size && Math.abs(size.width - plot.clientWidth) + Math.abs(size.height - plot.clientHeight) > 2;
    if (differs && plot.clientWidth) window.Plotly.Plots.resize(plot);
  }

  const resized = new ResizeObserver((entries) => entries.forEach(({ target }) => refit(target)));

  function newFrame() {
    const button = (textContent, action) => {
      const made = make("button", { type: "button", textContent });
      made.dataset.action = JSON.stringify(action);
      return made;
    };
    const plot = make("div", { className: "plot" });
    resized.observe(plot);
    const menu = make("details", { className: "more downloads" }, make("summary", { ariaLabel: tr("Download") }, "⤓"),
      make("div", {}, button("PNG", "png"), button("SVG", "svg"), button("CSV", "csv")));
    return make("figure", {}, make("figcaption", {}), menu, plot, make("p", { className: "hint" }));
  }

  async function drawWaiting() {
    if (drawing) return;
    drawing = true;
    try {
      await Promise.all([loadPlotly(), document.hidden || pause()]);
      while (waiting.size) {
        const [plot, chart] = waiting.entries().next().value;
        waiting.delete(plot);
        const { data, layout } = fitted(plot, drawable(chart));
        if (plot.isConnected) await window.Plotly.react(plot, data, layout, CONFIG);
        refit(plot); // its box may have changed since it was last drawn, or meanwhile
        plot.dispatchEvent(new Event("drawn", { bubbles: true }));
        if (!waiting.has(plot)) plot.removeAttribute("aria-busy");
        await new Promise((done) => setTimeout(done));
      }
    } catch (error) {
      if (!window.Plotly) plotly = undefined;
      throw error;
    } finally {
      drawing = false;
    }
  }

  function enlarged(key, value) {
    if (!document.documentElement.matches(".presenting")) return value;
    if (key === "margin") return { ...value, l: 1.25 * value.l, b: 1.25 * value.b };
    return /^(tick|)font$/.test(key) && value?.size ? { ...value, size: Math.round(1.25 * value.size) } : value;
  }

  // On a phone a long legend would push its figure off the screen, so it goes underneath.
  function fitted(plot, { data, layout }) {
    plot.style.minHeight = "";
    if (layout.meta?.pairs && matchMedia("(hover: hover)").matches && plot.closest(".trade-offs")) layout.dragmode = "select";
    if (innerWidth > 700) return { data, layout };
    if (layout.scene) { // shrunk, or its titles are cut off
      layout.scene.aspectratio = { x: 0.85, y: 0.85, z: 0.65 };
      for (const label of layout.scene.annotations) label.ay = -28;
      for (const axis of "xyz") layout.scene[`${axis}axis`].title.font = { size: 11 };
    }
    const names = data.filter((trace) => trace.name && trace.showlegend !== false).map(({ name }) => name);
    if (names.length < 4 || layout.showlegend === false) return { data, layout };
    const rows = names.some((name) => name.length > 18) ? names.length : Math.ceil(names.length / 2);
    plot.style.minHeight = `${Math.max(230 + 19 * rows, 44 * rows)}px`; // Plotly gives a legend at most half
    const under = { orientation: "h", x: 0, xanchor: "left", xref: "container", y: 0, yanchor: "bottom", yref: "container" };
    return { data, layout: { ...layout, legend: { ...layout.legend, ...under } } };
  }

  function fill(panel) {
    for (const chart of JSON.parse(panel.dataset.charts, enlarged)) {
      if (!frames.has(chart.key)) frames.set(chart.key, newFrame());
      const frame = frames.get(chart.key);
      const plot = frame.querySelector(".plot");
      frame.chart = chart;
      frame.querySelector("figcaption").textContent = chart.title;
      frame.querySelector(".hint").textContent = chart.note;
      plot.style.height = chart.height ? `${chart.height}px` : "";
      panel.append(frame);
      const figure = JSON.stringify(chart.figure);
      if (shown.get(plot) === figure && plot.data) continue;
      shown.set(plot, figure);
      plot.setAttribute("aria-busy", "true");
      waiting.set(plot, chart);
    }
    delete panel.dataset.charts;
  }

  document.addEventListener("filled", ({ target }) => {
    target.querySelectorAll("[data-charts]").forEach(fill);
    for (const [key, frame] of frames) {
      if (frame.isConnected) continue;
      window.Plotly?.purge(frame.querySelector(".plot"));
      frames.delete(key);
    }
    if (waiting.size) drawWaiting();
  });

  // These pages open on a figure, so the library can load while the server draws them.
  if (["/trade-offs", "/rule", "/surfaces", "/learn"].includes(location.pathname)) loadPlotly();
})();
