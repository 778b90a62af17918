// Downloads, links, explanations and clicks on figures.
(() => {
  const { workshop } = window;

  // The server may have to finish simulating first, so a second press must not ask again.
  const awaited = new Set();
  const notice = workshop.make("p", { id: "preparing", role: "status", hidden: true }, "Preparing your file…");
  document.body.append(notice);

  async function fetchFile(address) {
    if (awaited.has(address)) return;
    awaited.add(address);
    notice.hidden = false;
    try {
      await save(await fetch(address));
    } catch {
      alert("There is no file: the dashboard has stopped.");
    }
    awaited.delete(address);
    notice.hidden = !awaited.size;
  }

  // A refusal is shown, and the page stays as it is.
  async function save(reply) {
    if (!reply.ok) return alert(await reply.text());
    const download = reply.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await reply.blob());
    workshop.make("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function announce(button, words) {
    button.dataset.said = words;
    setTimeout(() => delete button.dataset.said, 2000);
  }

  const actions = Object.assign(workshop.actions, {
    reset: () => workshop.reset(),
    async link(button) {
      try {
        await navigator.clipboard.writeText(location.href);
        announce(button, "Copied");
      } catch {
        prompt("Copy this link:", location.href); // the clipboard is closed to plain HTTP
      }
    },
    csv(button) {
      const { name, csv } = button.closest("figure").dataset;
      const href = csv.endsWith("?view=") ? csv + workshop.packed() : csv;
      if (href.startsWith("data:")) workshop.make("a", { href, download: `${name}.csv` }).click();
      else fetchFile(href);
    },
    comparison: () => fetchFile(`/comparison.csv?view=${workshop.packed()}`),
    unfold(button) {
      button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");
      if (!button.closest(".dock")) return;
      try { sessionStorage.setItem("settings open", button.getAttribute("aria-expanded")); } catch { /* for this page only */ }
    },
    preferences: () => fetchFile(`/preferences.toml?view=${workshop.packed()}`),
    report: () => fetchFile(`/report.html?view=${workshop.packed()}`),
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-action]");
    if (button) actions[JSON.parse(button.dataset.action)](button);
    const menu = document.querySelector(".more[open]");
    if (menu && !target.closest(".more summary, [data-action*=link]")) menu.open = false;
    const panel = target.closest("[data-subplot]");
    const pair = panel?.closest(".js-plotly-plot").layout.meta?.pairs?.[panel.dataset.subplot];
    if (pair) workshop.change({ path: ["pair"] }, pair);
  });

  // One tip for all terms, placed so that no scrolling panel clips it.
  const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
  tip.setAttribute("aria-hidden", "true");
  document.body.append(tip);

  function explain({ target }) {
    if (target === tip) return;
    const term = target.closest?.("[data-tip]");
    tip.hidden = !term;
    if (!term) return;
    tip.textContent = JSON.parse(term.dataset.tip);
    const box = term.getBoundingClientRect();
    const fitsAbove = box.top > tip.offsetHeight;
    tip.style.left = `${Math.max(8, Math.min(box.left, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsAbove ? box.top - tip.offsetHeight : box.bottom}px`;
  }
  document.addEventListener("mouseover", explain);
  document.addEventListener("focusin", explain);
  document.addEventListener("scroll", () => { tip.hidden = true; }, true);
  document.addEventListener("keydown", ({ key }) => { if (key === "Escape") tip.hidden = true; });
})();
