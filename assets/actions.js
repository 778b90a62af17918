// Downloads, links and menus.
(() => {
  const { workshop } = window;

  // The server may have to finish simulating first, so a second press must not ask again.
  const awaited = new Set();
  const notice = make("p", { id: "preparing", role: "status", hidden: true }, tr("Preparing your file…"));
  document.body.append(notice);

  async function fetchFile(address) {
    if (awaited.has(address)) return;
    awaited.add(address);
    notice.hidden = false;
    try {
      await save(await fetch(address));
    } catch {
      alert(tr("There is no file: the dashboard has stopped."));
    }
    awaited.delete(address);
    notice.hidden = !awaited.size;
  }

  // A refusal is shown, and the page stays as it is.
  async function save(reply) {
    if (!reply.ok) return alert(await reply.text());
    const download = reply.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await reply.blob());
    make("a", { href, download }).click();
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
        announce(button, tr("Copied"));
      } catch {
        prompt(tr("Copy this link:"), location.href); // the clipboard is closed to plain HTTP
      }
    },
    csv(button) {
      const { key, csv } = button.closest("figure").chart;
      if (csv.startsWith("data:")) make("a", { href: csv, download: `${key}.csv` }).click();
      else fetchFile(csv.endsWith("?view=") ? csv + workshop.packed() : csv);
    },
    file: (button) => fetchFile(`${workshop.read(button, "address")}?view=${workshop.packed()}`),
    unfold(button) {
      button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");
      if (!button.closest(".dock")) return;
      try { sessionStorage.setItem("settings open", button.getAttribute("aria-expanded")); } catch { /* for this page only */ }
    },
  });

  function closeMenus(except) {
    for (const menu of document.querySelectorAll(".more[open]")) if (menu !== except) menu.open = false;
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-action]");
    if (button) actions[workshop.read(button, "action")](button);
    closeMenus(target.closest("summary, .stays, [data-action*=link]")?.closest(".more"));
  });
  document.addEventListener("keydown", ({ key }) => { if (key === "Escape") closeMenus(); });

  // One at a time, since each may have to simulate, and leaving the page should stop them.
  document.addEventListener("filled", async ({ target }) => {
    for (const image of target.querySelectorAll("img[data-picture]")) {
      await new Promise((done) => Object.assign(image, { onload: done, onerror: done, src: image.dataset.picture }));
    }
  });
})();
