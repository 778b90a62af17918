// Joins sliders, menus and buttons to the view.
(() => {
  const { workshop } = window;
  const { read } = workshop;

  function showValue(slider) {
    const words = read(slider, "words")[slider.value];
    slider.style.setProperty("--at", slider.value / slider.max);
    slider.setAttribute("aria-valuetext", words);
    const readout = slider.closest(".slider")?.querySelector(".readout");
    if (readout) readout.textContent = words;
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.matches("[data-words]")) return;
    if (target.closest(".thresholds")) workshop.moveThreshold(target);
    showValue(target);
    const binding = !target.dataset.command && read(target, "bind");
    if (binding && !binding.slow) workshop.drag(binding, target.valueAsNumber);
  });

  document.addEventListener("change", ({ target }) => {
    if (target.matches(".select select")) target.previousElementSibling.textContent = target.selectedOptions[0].text;
    if (target.dataset.bind && !target.dataset.command) workshop.change(read(target, "bind"), JSON.parse(target.value));
  });

  document.addEventListener("click", ({ target }) => {
    const bound = target.closest("[data-set]");
    if (bound) {
      const binding = read(bound, "bind");
      workshop.change(binding, read(bound, "set"));
      if (binding.top) scrollTo(0, 0);
    }
    const link = target.closest("a[href]");
    if (link && !link.matches(".saved") && workshop.carriesView(link.pathname) && !link.search.startsWith("?study")) {
      link.search = `?view=${workshop.packed()}`;
    }
  });
})();
