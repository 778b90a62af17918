// A finger that lands on a slider may only mean to scroll past it. So the slider hears nothing of
// the touch until it proves to be a tap or a sideways drag.
(() => {
  const SLACK_PX = 6;
  let held = null;

  function release() {
    const { target } = held;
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
    if (across > SLACK_PX && across > down) release();
    else event.stopPropagation();
  }, true);

  addEventListener("pointerup", (event) => { if (event.pointerId === held?.pointerId) release(); }, true);
  addEventListener("pointercancel", () => { held = null; }, true);
})();
