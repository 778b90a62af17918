// Pointing at a rule marks it in every panel and shows its card. Dragging a box picks out a group.
(() => {
  const { workshop } = window;
  const POINTED = { path: ["pointed"] };
  const LINGER_MS = 120;
  const listening = new WeakSet();
  let hovered = null;
  let leaving;

  const axis = (plot, id) => plot.layout[`${id[0]}axis${id.slice(1)}`];

  // A rule's value on each objective, from whichever traces hold it.
  function valuesOf(plot, rule) {
    const values = {};
    for (const trace of workshop.inPanels(plot.data, plot.layout)) {
      const at = trace.customdata?.indexOf(rule) ?? -1;
      const [x, y] = plot.layout.meta.pairs[(trace.xaxis ?? "x") + (trace.yaxis ?? "y")];
      if (at >= 0) Object.assign(values, { [x]: trace.x[at], [y]: trace.y[at] });
    }
    return values;
  }

  // Rings are laid over the figure, since redrawing it would be too slow to follow a pointer.
  function ring(plot, rule) {
    const frame = plot.parentElement;
    frame.querySelectorAll(".ring").forEach((each) => each.remove());
    if (rule === null) return;
    const [values, outer] = [valuesOf(plot, rule), frame.getBoundingClientRect()];
    for (const [panel, names] of Object.entries(plot.layout.meta.pairs)) {
      const box = plot.querySelector(`.nsewdrag[data-subplot=${panel}]`).getBoundingClientRect();
      const [across, up] = panel.split(/(?=y)/).map((id, at) => {
        const [from, to] = axis(plot, id).range;
        return (values[names[at]] - from) / (to - from);
      });
      if (!(Math.min(across, up) >= 0 && Math.max(across, up) <= 1)) continue;
      const mark = make("i", { className: "ring" });
      mark.style.cssText = `left:${box.left - outer.left + across * box.width}px;top:${box.bottom - outer.top - up * box.height}px`;
      frame.append(mark);
    }
  }

  function point(rule, plot) {
    clearTimeout(leaving);
    hovered = rule;
    if (plot) ring(plot, rule);
    if (rule === null) leaving = setTimeout(workshop.undraft, LINGER_MS);
    else workshop.drag(POINTED, rule);
  }

  function pick(plot, { range }) {
    const [[xId, xs], [yId, ys]] = Object.entries(range).sort();
    const [x, y] = plot.layout.meta.pairs[xId + yId];
    shownAnew(plot);
    workshop.change({ path: ["box"], sets: [[["pointed"], null]] }, { x, y, xs, ys });
  }

  // The server draws the group, so Plotly's own outline and dimming go.
  const shownAnew = (plot) => setTimeout(() => window.Plotly.update(plot, { selectedpoints: null }, { selections: [] }));

  function listen(plot) {
    listening.add(plot);
    plot.on("plotly_hover", ({ points }) => point(points[0].customdata, plot));
    plot.on("plotly_unhover", () => point(null, plot));
    plot.on("plotly_selected", (selected) => selected?.range && pick(plot, selected));
    plot.on("plotly_click", ({ points }) => workshop.change(POINTED, points[0].customdata));
    plot.addEventListener("click", ({ target }) => {
      const { pairs } = plot.layout.meta;
      if (hovered !== null || !pairs[target.dataset.subplot] || Object.keys(pairs).length === 1) return;
      workshop.change({ path: ["pair"], sets: [[["tabs", "trade-offs"], "pair"]] }, pairs[target.dataset.subplot]);
    });
  }

  document.addEventListener("drawn", ({ target }) => {
    if (!target.closest(".trade-offs") || !target.layout?.meta?.pairs) return;
    if (!listening.has(target)) listen(target);
    ring(target, null);
  });

  document.addEventListener("mouseover", ({ target }) => {
    if (target.closest(".plot")) return;
    const cell = target.closest(".ranking tr")?.querySelector("[data-point]");
    const rule = cell ? workshop.read(cell, "point") : null;
    if (rule !== hovered) point(rule, document.querySelector(".trade-offs .js-plotly-plot"));
  });
})();
