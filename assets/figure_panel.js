// Draws the charts in each element's data-charts with Plotly.
// dcc.Graph draws every figure twice and all in one go, which froze the sliders for seconds.
// Here each is drawn once, in its own turn, and only its newest version.
(() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, scrollZoom: false, showTips: false };
  const framesOf = new Map(); // by gallery, so that figures outlive a redrawn parent
  const shown = new WeakMap();
  const waiting = new Map();
  let plotly;
  let drawing = false;

  const { make } = window.workshop;
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));

  async function loadPlotly() {
    const slidersToCome = () => document.querySelector(".controls:empty, .slider:not(:has([role=slider]))");
    for (let tries = 0; tries < 20 && slidersToCome(); tries++) await pause(50);
    await new Promise((onload, onerror) => {
      document.head.append(make("script", { src: document.body.dataset.plotly, onload, onerror }));
    });
  }

  function refit(plot) {
    const size = plot.querySelector(".main-svg")?.getBoundingClientRect();
    const differs = size && Math.abs(size.width - plot.clientWidth) + Math.abs(size.height - plot.clientHeight) > 2;
    if (differs && plot.clientWidth) window.Plotly.Plots.resize(plot);
  }

  const resized = new ResizeObserver((entries) => entries.forEach(({ target }) => refit(target)));

  function newFrame() {
    const button = (textContent, action, title) => {
      const made = make("button", { type: "button", className: "quiet", textContent, title });
      made.dataset.action = JSON.stringify(action);
      return made;
    };
    const plot = make("div", { className: "plot" });
    resized.observe(plot);
    const caption = make("figcaption", {}, make("span", { className: "title" }),
      button("Image", "image", "Download this figure as an image"),
      button("CSV", "csv", "Download the numbers behind this figure"));
    return make("figure", {}, caption, plot, make("p", { className: "hint" }));
  }

  async function drawWaiting() {
    if (drawing) return;
    drawing = true;
    try {
      await (plotly ??= loadPlotly());
      while (waiting.size) {
        const inView = (plot) => plot.getBoundingClientRect().top < innerHeight && plot.getBoundingClientRect().bottom > 0;
        const plot = [...waiting.keys()].find(inView) ?? waiting.keys().next().value;
        const { data, layout } = waiting.get(plot);
        waiting.delete(plot);
        if (plot.isConnected) await window.Plotly.react(plot, data, layout, CONFIG);
        refit(plot); // its box may have changed since it was last drawn, or meanwhile
        if (!waiting.has(plot)) plot.removeAttribute("aria-busy");
        await pause(0);
      }
    } catch (error) {
      if (!window.Plotly) plotly = undefined;
      throw error;
    } finally {
      drawing = false;
    }
  }

  function enlarged(key, value) {
    if (key === "scene" && document.documentElement.matches(".presenting")) for (const label of value.annotations) label.ay *= 1.25;
    const isFont = /font$/.test(key) && value?.size && document.documentElement.matches(".presenting");
    return isFont ? { ...value, size: Math.round(1.25 * value.size) } : value;
  }

  // On a phone a long legend would push its figure off the screen, so it goes underneath.
  function fitted(plot, { data, layout }) {
    plot.style.minHeight = "";
    if (innerWidth > 700) return { data, layout };
    if (layout.scene) { // shrunk, or its titles are cut off
      layout.scene.aspectratio = { x: 0.85, y: 0.85, z: 0.65 };
      for (const label of layout.scene.annotations) label.ay = -28;
      for (const axis of "xyz") layout.scene[`${axis}axis`].title.font = { size: 11 };
    }
    const names = data.filter((trace) => trace.name && trace.showlegend !== false).map(({ name }) => name);
    if (names.length < 4) return { data, layout };
    const rows = names.some((name) => name.length > 18) ? names.length : Math.ceil(names.length / 2);
    plot.style.minHeight = `${Math.max(230 + 19 * rows, 44 * rows)}px`; // Plotly gives a legend at most half
    const under = { orientation: "h", x: 0, xanchor: "left", xref: "container", y: 0, yanchor: "bottom", yref: "container" };
    return { data, layout: { ...layout, legend: { ...layout.legend, ...under } } };
  }

  function fill(gallery) {
    const name = JSON.parse(gallery.dataset.gallery);
    const charts = JSON.parse(gallery.dataset.charts, enlarged);
    const frames = framesOf.get(name) ?? [];
    for (const spare of frames.splice(charts.length)) {
      window.Plotly?.purge(spare.querySelector(".plot"));
      spare.remove();
    }
    charts.forEach((chart, at) => {
      const frame = (frames[at] ??= newFrame());
      const plot = frame.querySelector(".plot");
      Object.assign(frame.dataset, { name: `${name}-${at + 1}`, csv: chart.csv });
      frame.about = { heading: chart.heading, caption: chart.caption };
      frame.querySelector(".title").textContent = chart.title;
      frame.querySelector(".hint").textContent = chart.note;
      plot.style.height = chart.height ? `${chart.height}px` : "";
      const figure = JSON.stringify(chart.figure);
      if (shown.get(plot) === figure && plot.data) return;
      shown.set(plot, figure);
      plot.setAttribute("aria-busy", "true");
      waiting.set(plot, fitted(plot, chart.figure));
    });
    framesOf.set(name, frames);
    if ([...gallery.children].some((each, at) => each !== frames[at]) || gallery.childElementCount !== frames.length) {
      gallery.replaceChildren(...frames);
    }
    if (waiting.size) drawWaiting();
  }

  new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      if (type === "attributes" && target.dataset.charts) fill(target);
      else if (type === "attributes") target.querySelectorAll(":scope > figure").forEach((left) => left.remove()); // Dash has reused it
      if (target.closest?.("[data-charts]")) continue;
      for (const added of addedNodes) {
        if (added.matches?.("[data-charts]")) fill(added);
        added.querySelectorAll?.("[data-charts]").forEach(fill);
      }
    }
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-charts"] });
})();
