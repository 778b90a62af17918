// A finger that lands on a slider may only mean to scroll past it. So the slider hears nothing of
// the touch until it proves to be a tap or a sideways drag.
(() => {
  const SLACK_PX = 6;
  const OVERLAP_PX = 14;
  let held = null;

  // No finger can choose between two handles that overlap, so the way that it moves decides.
  function meant(way) {
    const thumbs = [...held.target.closest(".dash-slider-root").querySelectorAll("[role=slider]")];
    const [m, l] = thumbs.map((each) => each.getBoundingClientRect().left);
    return way && thumbs.includes(held.target) && l - m < OVERLAP_PX ? thumbs[way < 0 ? 0 : 1] : held.target;
  }

  function release(way = 0) {
    const target = meant(way);
    const replay = new PointerEvent("pointerdown", held);
    held = null;
    target.dispatchEvent(replay);
  }

  addEventListener("pointerdown", (event) => {
    if (!event.isTrusted || event.pointerType !== "touch" || !event.target.closest(".dash-slider-root")) return;
    held = event;
    event.stopPropagation();
  }, true);

  addEventListener("pointermove", (event) => {
    if (event.pointerId !== held?.pointerId) return;
    const [across, down] = [Math.abs(event.clientX - held.clientX), Math.abs(event.clientY - held.clientY)];
    if (across > SLACK_PX && across > down) release(event.clientX - held.clientX);
    else event.stopPropagation();
  }, true);

  addEventListener("pointerup", (event) => { if (event.pointerId === held?.pointerId) release(); }, true);
  addEventListener("pointercancel", () => { held = null; }, true);
})();
