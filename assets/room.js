// The facilitator's pages: commands from buttons, menus and sliders, and following the room.
(() => {
  const { workshop } = window;
  const { read } = workshop;
  const POLL_MS = 300;
  const holder = () => document.querySelector("[data-room]");
  const api = () => `/api/rooms/${read(holder(), "room")}`;
  let tab = "now";
  let seen = "";
  let timer;
  let asking = false;
  let sending = 0;

  async function post(name, value) {
    let trouble = "";
    try {
      const headers = { "Content-Type": "application/json" };
      const reply = await fetch(`${api()}/commands`, { method: "POST", headers, body: JSON.stringify({ name, value }) });
      if (!reply.ok) trouble = await reply.text();
    } catch {
      trouble = tr("That was not done: the dashboard has stopped.");
    }
    if (name === "notes") return trouble; // they say so themselves, and try again
    Object.assign(document.getElementById("console-problem"), { textContent: trouble, hidden: !trouble });
    if (name === "delete" && !trouble) location.assign("/room");
    return trouble;
  }

  // One after another, so that quick clicks take effect in their order.
  let queue = Promise.resolve();
  workshop.command = (name, value) => {
    sending++;
    return (queue = queue.then(() => post(name, value)).finally(() => { sending--; follow(); }));
  };
  const command = (element, value) => workshop.command(read(element, "command"), value);

  // Of a slider's many moves, only the newest is sent.
  let proposal = null;
  let unsent = false;
  function propose(slider) {
    const { base, setting, steps } = read(slider, "bind");
    proposal = workshop.withSetting(proposal ?? base, setting, steps[slider.value]);
    if (unsent) return;
    unsent = true;
    queue.then(() => { unsent = false; workshop.command("propose", proposal); });
  }

  function open(name) {
    tab = name;
    for (const each of document.querySelectorAll("[data-tab]")) each.setAttribute("aria-current", read(each, "tab") === tab);
    if (name === "what-if") workshop.command("propose", null);
    else follow();
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-command]");
    if (button) command(button, read(button, "argument"));
    if (target.dataset.tab) open(read(target, "tab"));
  });
  document.addEventListener("input", ({ target }) => {
    if (target.matches("[type=range][data-command]")) propose(target);
  });
  document.addEventListener("change", ({ target }) => {
    if (target.matches("select[data-command]")) command(target, JSON.parse(target.value));
    else if (target.matches("input[data-argument]")) command(target, [read(target, "argument"), target.value]);
  });
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!form.matches("[data-command]")) return;
    event.preventDefault();
    const field = form.elements.value;
    if (!(await command(form, field.value.replaceAll("\u200b", "").trim()))) form.reset();
  });

  // What is being typed in, dragged or chosen from is left alone, and drawn again afterwards.
  const isInUse = (part) => Boolean(part.querySelector(":active, :is(select:open, input[data-argument]:focus, form input:focus:valid)"))
    || (part.id === "console-sliders" && (unsent || sending > 0));

  function show({ seen: now, parts }) {
    seen = now;
    for (const [id, html] of Object.entries(parts)) {
      const part = document.getElementById(id);
      if (isInUse(part)) seen = "";
      else workshop.fill(part, html);
      if (id === "console-sliders" && seen) proposal = null;
    }
  }

  async function follow() {
    if (asking) return;
    asking = true;
    clearTimeout(timer);
    const [started, asked] = [Date.now(), tab];
    try {
      const reply = await fetch(`${api()}/screens/${read(holder(), "screen")}?tab=${tab}&seen=${seen}`, { cache: "no-store" });
      if ([403, 404].includes(reply.status)) return location.reload(); // which says why
      if (reply.status === 200) show(await reply.json());
      holder().hidden = reply.ok;
    } catch {
      holder().hidden = false;
    }
    asking = false;
    // A full room is slow to add up, and the phones must have most of the server's time.
    timer = setTimeout(follow, asked === tab ? Math.min(Math.max(POLL_MS, 3 * (Date.now() - started)), 2000) : 0);
  }

  // A slide with long names gives up the height of its pictures, and never scrolls.
  function fit() {
    const wall = document.querySelector(".wall");
    wall?.style.removeProperty("--overflow");
    wall?.style.setProperty("--overflow", `${Math.max(Math.ceil(wall.scrollHeight - (wall.clientWidth * 9) / 16), 0)}px`);
  }
  document.addEventListener("filled", fit);
  addEventListener("resize", fit);

  document.addEventListener("filled", function start({ target }) {
    if (!holder() || !target.querySelector("#wall, .console")) return;
    document.removeEventListener("filled", start);
    open(tab);
  });
})();
