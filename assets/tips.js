// One tip for all terms, placed so that no scrolling panel clips it.
(() => {
  const tip = make("div", { className: "tip", hidden: true });
  tip.setAttribute("aria-hidden", "true");
  document.body.append(tip);

  function explain({ target }) {
    if (target === tip) return;
    const term = target.closest?.("[data-tip]");
    tip.hidden = !term?.dataset.tip;
    if (tip.hidden) return;
    tip.textContent = term.dataset.tip;
    const box = term.getBoundingClientRect();
    const fitsAbove = box.top > tip.offsetHeight;
    tip.style.left = `${Math.max(8, Math.min(box.left, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsAbove ? box.top - tip.offsetHeight : box.bottom}px`;
  }

  document.addEventListener("mouseover", explain);
  document.addEventListener("focusin", explain);
  for (const kind of ["scroll", "input"]) document.addEventListener(kind, () => { tip.hidden = true; }, true);
  document.addEventListener("keydown", ({ key }) => { if (key === "Escape") tip.hidden = true; });
})();
