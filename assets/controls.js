// Joins sliders, menus and buttons to the view, and gives sliders their names and readouts.
(() => {
  const workshop = (window.workshop = window.workshop || {});
  const read = (element, name) => JSON.parse(element.dataset[name]);
  const lastSeen = new WeakMap();

  // Dash also reports a slider when it first appears; only a move is a change.
  function slid() {
    for (const input of window.dash_clientside.callback_context.inputs_list[0]) {
      const element = document.getElementById(JSON.stringify(input.id));
      if (!element || input.value === undefined) continue;
      const binding = JSON.parse(input.id.slider);
      const seen = lastSeen.get(element) ?? { value: binding.from, drag_value: binding.from };
      lastSeen.set(element, { ...seen, [input.property]: input.value });
      if (String(seen[input.property]) === String(input.value)) continue;
      if (input.property === "value") workshop.change(binding, input.value);
      else if (!binding.slow) workshop.drag(binding, input.value);
    }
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
    if (thumb.ariaLabel !== about.names[at]) thumb.setAttribute("aria-label", about.names[at]);
    if (readout && readout.textContent !== text) readout.textContent = text;
    if (readout) thumb.setAttribute("aria-valuetext", text);
  }

  // Dash can set neither a menu's choice nor a slider's name, so both are set as they appear.
  function refresh() {
    const page = document.getElementById("page");
    if (page) workshop.adopt(page);
    document.querySelectorAll("[data-slider] [role=slider]").forEach(label);
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.setAttribute("aria-label", "File to upload");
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
    if (changes.some(({ target }) => !target.closest?.(".js-plotly-plot"))) refresh();
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-valuenow", "data-value", "data-slider", "aria-label"],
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
      if (binding.show) workshop.showWhenFilled(document.getElementById(binding.show));
    }
    const link = target.closest("a[href]");
    if (link && workshop.carriesView(link.pathname) && !link.search.startsWith("?study")) {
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
