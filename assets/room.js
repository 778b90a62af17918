// The facilitator's pages: commands from buttons and menus, and polling the room.
(() => {
  const send = (id, data) => window.dash_clientside.set_props(id, { data });

  async function post(name, value) {
    const code = JSON.parse(document.querySelector("[data-room]").dataset.room);
    let trouble = "";
    try {
      const reply = await fetch(`/api/rooms/${code}/commands`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ name, value }),
      });
      if (!reply.ok) trouble = await reply.text();
    } catch {
      trouble = "That was not done: the dashboard has stopped.";
    }
    if (name === "notes") return trouble; // they say so themselves, and try again
    window.dash_clientside.set_props("console-problem", { children: trouble, hidden: !trouble });
    if (name === "delete" && !trouble) location.assign("/room");
    return trouble;
  }

  // One after another, so that quick clicks take effect in their order.
  let queue = Promise.resolve();
  window.workshop.command = (name, value) => (queue = queue.then(() => post(name, value)));
  const command = (element, value) => window.workshop.command(JSON.parse(element.dataset.command), value);

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-command]");
    if (button) command(button, JSON.parse(button.dataset.argument));
  });
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!form.matches("[data-command]")) return;
    event.preventDefault();
    const field = form.elements.value;
    const trouble = await command(form, field.value.replaceAll("\u200b", "").trim());
    if (!trouble) return form.reset();
    field.setCustomValidity(trouble);
    field.reportValidity();
    field.addEventListener("input", () => field.setCustomValidity(""), { once: true });
  });
  document.addEventListener("change", ({ target }) => {
    if (target.matches("select[data-command]")) command(target, JSON.parse(target.value));
  });

  // No one can scroll a wall, so a figure takes what the words leave, and a table that overruns is set smaller.
  function fitSlide() {
    const wall = document.querySelector(".projector");
    if (!wall || innerWidth <= 820) return;
    const plot = wall.querySelector(".plot");
    if (plot) wall.style.setProperty("--above", `${Math.round(plot.getBoundingClientRect().top + scrollY)}px`);
    wall.style.setProperty("--rows", new Set([...wall.querySelectorAll("figure")].map((each) => each.offsetTop)).size || 1);
    const overruns = (table) => table.getBoundingClientRect().bottom + scrollY + 8 > innerHeight || table.scrollWidth > table.clientWidth;
    for (const fit of [1, 0.92, 0.84, 0.76, 0.68]) {
      wall.style.setProperty("--fit", fit);
      if (![...wall.querySelectorAll(".table")].some(overruns)) break;
    }
  }

  new MutationObserver((changes) => {
    if (changes.some(({ target }) => target.matches?.("#projector-slide, .projector :is(.slide, .loose)"))) fitSlide();
  }).observe(document.body, { subtree: true, childList: true });

  // Dash drops a reply if it has asked again meanwhile, so ask only once the last one is in.
  const PATIENCE_MS = 4000;
  let lastBeat;
  let askedAt = Date.now();
  function poll(_ticks, beat, asker) {
    fitSlide();
    const answered = beat && beat !== lastBeat;
    if (!answered && Date.now() - askedAt < PATIENCE_MS) return;
    document.getElementById("room-outage").hidden = Boolean(answered);
    lastBeat = beat;
    askedAt = Date.now();
    send(asker, askedAt);
  }

  const go = (address) => { if (address) location.assign(address); };
  window.dash_clientside = { ...window.dash_clientside, room: { poll, go } };
})();
