// Puts the markup of each data-html attribute in place. The server has escaped all text in it.
(() => {
  const { workshop } = window;
  const shown = new WeakMap();
  const unfolded = new Map();
  const FOCUSABLE = "a, button, input, select, summary, [tabindex]";
  let pressed = null;

  workshop.fill = (holder, html) => {
    if (shown.get(holder) === html) return;
    const focused = [...holder.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement);
    holder.innerHTML = html;
    shown.set(holder, html);
    for (const fold of holder.querySelectorAll("[data-fold]")) fold.open = unfolded.get(fold.dataset.fold) ?? fold.open;
    holder.querySelectorAll(FOCUSABLE)[focused]?.focus({ preventScroll: true });
    holder.dispatchEvent(new Event("filled", { bubbles: true }));
  };

  // What is being pressed or dragged must not be replaced under the pointer.
  function refresh() {
    for (const holder of document.querySelectorAll("[data-html]")) {
      if (!holder.contains(pressed)) workshop.fill(holder, holder.dataset.html);
    }
    const page = document.getElementById("page");
    if (page) workshop.adopt(page);
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.setAttribute("aria-label", tr("File to upload"));
    }
  }

  addEventListener("pointerdown", ({ target }) => { pressed = target.closest("input, button"); }, true);
  for (const kind of ["pointerup", "pointercancel"]) {
    addEventListener(kind, () => setTimeout(() => { pressed = null; refresh(); }), true);
  }

  document.addEventListener("click", ({ target }) => {
    const fold = target.closest("summary")?.parentElement;
    if (fold?.dataset.fold) unfolded.set(fold.dataset.fold, !fold.open);
  });

  new MutationObserver((changes) => {
    if (changes.some(({ type, target }) => type === "attributes" || !target.closest("[data-html]"))) refresh();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-html"] });
})();
