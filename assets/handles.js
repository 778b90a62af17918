// A dragged m stops at l, and l at m. Left alone, the slider would swap them as they cross.
(() => {
  let drag = null;

  addEventListener("pointerdown", ({ target, clientX, pointerId, pointerType, isTrusted }) => {
    const track = target.closest(".dash-slider-root");
    const thumbs = [...(track?.querySelectorAll("[role=slider]") ?? [])];
    drag = null;
    if (thumbs.length !== 2 || (isTrusted && pointerType === "touch")) return; // touch.js replays it
    const { left, width } = track.getBoundingClientRect();
    const [m, l] = thumbs.map((each) => left + width * each.getAttribute("aria-valuenow"));
    const isLeast = thumbs.includes(target) ? target === thumbs[0] : clientX < (m + l) / 2;
    if (m < l) drag = { pointerId, from: isLeast ? -Infinity : m, to: isLeast ? l : Infinity };
  }, true);

  addEventListener("pointermove", (event) => {
    const { pointerId, pointerType, clientY, target } = event;
    if (!event.isTrusted || pointerId !== drag?.pointerId) return;
    const clientX = Math.min(Math.max(event.clientX, drag.from), drag.to);
    if (clientX === event.clientX) return;
    event.stopImmediatePropagation();
    target.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, pointerId, pointerType, clientX, clientY }));
  }, true);

  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, () => { drag = null; });
})();
