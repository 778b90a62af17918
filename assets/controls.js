// Joins sliders, menus and buttons to the view, and gives sliders their names and readouts.
(() => {
  const { workshop } = window;
  const read = (element, name) => JSON.parse(element.dataset[name]);
  const lastSeen = new WeakMap();
  const unpacked = new WeakMap();
  const unfolded = new Set(); // by title, so that a section stays open when the controls are rebuilt

  // Read from the thumbs, since after a quick flick Dash's value is one step behind them.
  // A slider also reports when it first appears; only a move is a change.
  function report(slider, stage, act) {
    const values = [...slider.querySelectorAll("[role=slider]")].map((each) => Number(each.getAttribute("aria-valuenow") ?? NaN));
    if (!values.length || values.some(Number.isNaN)) return;
    const value = values.length > 1 ? values : values[0];
    const binding = JSON.parse(JSON.parse(slider.id).slider);
    const seen = lastSeen.get(slider) ?? { dragged: binding.from, released: binding.from };
    lastSeen.set(slider, { ...seen, [stage]: value });
    if (String(seen[stage]) !== String(value)) act(binding, value);
  }

  function slid() {
    for (const { id } of window.dash_clientside.callback_context.inputs_list[0]) {
      const slider = document.getElementById(JSON.stringify(id));
      if (slider) report(slider, "released", workshop.change);
    }
  }

  let pressed = false;
  addEventListener("pointerdown", ({ isTrusted }) => { pressed ||= isTrusted; }, true); // touch.js replays some
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, () => { pressed = false; }, true);

  // A callback on drag_value would add a round of Dash's to each step.
  function moved(thumb) {
    const slider = thumb.closest(".dash-slider-container");
    if (!slider.contains(document.activeElement)) return;
    report(slider, "dragged", (binding, value) => {
      if (!binding.slow) workshop.drag(binding, value);
    });
    if (!pressed) report(slider, "released", workshop.change);
  }
  window.dash_clientside = { ...window.dash_clientside, workshop: { slid } };

  function inWords(value, { words, unit = "" }) {
    if (words) return words[value];
    if (unit === "year") return String(value);
    const text = (unit === "share" ? 100 * value : value).toLocaleString("en", {
      maximumSignificantDigits: 5,
    });
    if (unit === "share" || unit === "%") return `${text}%`;
    const money = unit.match(/^([A-Z]*\$)(.*)/);
    if (money) return money[1] + text + money[2];
    return `${text} ${unit === "years" && value === 1 ? "year" : unit}`.trim();
  }

  function label(thumb) {
    const slider = thumb.closest("[data-slider]");
    const about = read(slider, "slider");
    const at = [...slider.querySelectorAll("[role=slider]")].indexOf(thumb);
    const text = inWords(Number(thumb.getAttribute("aria-valuenow")), about);
    const readout = slider.querySelector(".readout");
    if (thumb.getAttribute("aria-label") !== about.names[at]) thumb.setAttribute("aria-label", about.names[at]);
    if (readout && readout.textContent !== text) readout.textContent = text;
    if (readout) thumb.setAttribute("aria-valuetext", text);
  }

  // The server has escaped all text in it. The focus stays on the control in the same place.
  function unpack(holder) {
    const controls = () => [...holder.querySelectorAll("a, button, select, [tabindex]")];
    const focused = controls().indexOf(document.activeElement);
    holder.innerHTML = holder.dataset.flat;
    lastSeen.set(holder, holder.dataset.flat);
    unpacked.set(holder, [...holder.childNodes]);
    controls()[focused]?.focus({ preventScroll: true });
  }

  // Dash reuses an element for whatever comes next in its place, and knows nothing of this markup.
  function vacate(holder) {
    for (const node of unpacked.get(holder) ?? []) node.remove();
    lastSeen.delete(holder);
  }

  // Dash can set neither a menu's choice nor a slider's name, so both are set as they appear.
  function refresh() {
    for (const holder of document.querySelectorAll("[data-flat]")) {
      if (lastSeen.get(holder) !== holder.dataset.flat) unpack(holder);
    }
    const page = document.getElementById("page");
    if (page) workshop.adopt(page);
    document.querySelectorAll("[data-slider] [role=slider]").forEach(label);
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.setAttribute("aria-label", "File to upload");
    }
    for (const fold of document.querySelectorAll(".controls details")) {
      const title = fold.firstElementChild.textContent;
      if (lastSeen.get(fold) !== title && unfolded.has(title)) fold.open = true;
      lastSeen.set(fold, title);
    }
    for (const menu of document.querySelectorAll("select[data-value]")) {
      const wanted = read(menu, "value");
      if (lastSeen.get(menu) === wanted || !menu.options.length) continue;
      menu.value = wanted;
      if (menu.selectedIndex < 0) menu.selectedIndex = 0;
      else lastSeen.set(menu, wanted);
    }
  }
  new MutationObserver((changes) => {
    for (const { target, attributeName } of changes) {
      if (attributeName === "aria-valuenow" && target.matches("[role=slider]")) moved(target);
      if (attributeName === "data-flat" && !target.dataset.flat) vacate(target);
    }
    if (changes.some(({ target }) => !target.closest?.(".js-plotly-plot"))) refresh();
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-valuenow", "data-value", "data-slider", "data-flat", "aria-label"],
  });

  document.addEventListener("click", ({ target }) => {
    if (target.matches(".controls summary")) unfolded[target.parentElement.open ? "delete" : "add"](target.textContent);
  });

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("select[data-bind]")) return;
    lastSeen.set(target, read(target, "value"));
    workshop.change(read(target, "bind"), JSON.parse(target.value));
  });

  document.addEventListener("click", ({ target }) => {
    const bound = target.closest("[data-set]");
    if (bound) {
      const binding = read(bound, "bind");
      workshop.change(binding, read(bound, "set"));
      if (binding.top) scrollTo(0, 0);
      if (binding.show) workshop.showWhenFilled(document.getElementById(binding.show));
    }
    const link = target.closest("a[href]");
    if (link && !link.matches(".saved") && workshop.carriesView(link.pathname) && !link.search.startsWith("?study")) {
      link.search = `?view=${workshop.packed()}`;
    }
  });

  workshop.showWhenFilled = (section) => {
    const show = () => section.childElementCount && !section.scrollIntoView({ block: "start" });
    if (show()) return;
    const watcher = new MutationObserver(() => show() && watcher.disconnect());
    watcher.observe(section, { childList: true });
  };
})();
