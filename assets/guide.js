// Steps through the guide on a first visit to the trade-off page, pointing at the live controls.
(() => {
  const { workshop } = window;
  const root = document.documentElement;
  const steps = () => [...document.querySelectorAll("#guide [data-step]")];
  let at = null;

  function show(place) {
    at = place;
    steps().forEach((step, each) => { step.hidden = each !== place; });
    const step = steps()[place];
    if (step) {
      document.querySelector(".dock .opener").setAttribute("aria-expanded", true);
      root.dataset.guide = JSON.parse(step.dataset.step);
      document.querySelector("#guide .primary").textContent = place + 1 < steps().length ? "Next" : "Done";
      const handles = document.querySelector(".controls .objective");
      const panel = handles?.closest(".controls");
      if (!panel) return;
      panel.scrollTop = 0;
      const foot = Math.min(panel.getBoundingClientRect().bottom, innerHeight);
      panel.scrollTop = handles.getBoundingClientRect().bottom - foot;
    } else {
      delete root.dataset.guide;
      try { localStorage.setItem("guide", "seen"); } catch { /* then it shows again next time */ }
    }
  }

  function seen() {
    try { return localStorage.getItem("guide") !== null; } catch { return false; }
  }

  // It waits for a view that has m and l handles to point at.
  const watcher = new MutationObserver(() => {
    if (!steps().length || !document.querySelector(".objective [role=slider]")) return;
    watcher.disconnect();
    if (!seen()) show(0);
  });
  if (location.pathname === "/trade-offs") watcher.observe(document.body, { subtree: true, childList: true });

  Object.assign(workshop.actions, {
    "guide-start"() {
      scrollTo(0, 0);
      show(0);
    },
    "guide-next": () => show(at + 1),
    "guide-skip": () => show(-1),
  });
})();
