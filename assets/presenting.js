// Projector mode, and named views to step through with the arrow keys. They are kept in this browser.
(() => {
  const { workshop } = window;
  const root = document.documentElement;
  const FORMAT = 1;

  function saved() {
    try {
      const kept = JSON.parse(localStorage.getItem("views"));
      return kept?.format === FORMAT ? kept.views : [];
    } catch {
      return [];
    }
  }

  function save(views) {
    try {
      localStorage.setItem("views", JSON.stringify({ format: FORMAT, views }));
      list();
    } catch {
      dialog.querySelector("ol").replaceChildren(tr("This browser will not keep views."));
    }
  }

  // The place among the saved views while presenting, −1 for an unsaved one, and otherwise null.
  function place() {
    try { return JSON.parse(sessionStorage.getItem("presenting")); } catch { return null; }
  }

  function present(at) {
    sessionStorage.setItem("presenting", JSON.stringify(at));
    if (saved()[at]) location.assign(saved()[at].address);
    else location.reload();
  }

  function step(by) {
    if (saved()[place() + by]) present(place() + by);
  }

  const button = (textContent, onclick, more = {}) => make("button", { type: "button", textContent, onclick, ...more });
  const name = make("input", { maxLength: 80, required: true });
  const dialog = make("dialog", { className: "views", ariaLabel: tr("Present") },
    make("h2", {}, tr("Present")),
    make("p", { className: "hint" }, tr("Save views of any page, then step through them with the arrow keys. Esc leaves.")),
    make("form", {
      className: "row",
      onsubmit(event) {
        event.preventDefault();
        save([...saved(), { name: name.value, address: `${location.pathname}?view=${workshop.packed()}` }]);
        name.value = "";
      },
    }, make("label", {}, tr("Name"), " ", name), make("button", {}, tr("Save this view"))),
    make("ol", {}),
    make("div", { className: "row" },
      button(tr("Present the saved views"), () => present(0), { className: "primary" }),
      button(tr("Present this page"), () => present(-1)),
      button(tr("Close"), () => dialog.close())));

  function list() {
    const views = saved();
    const without = (at) => views.filter((_, each) => each !== at);
    const raised = (at) => [...views.slice(0, at - 1), views[at], views[at - 1], ...views.slice(at + 1)];
    dialog.querySelector(".primary").disabled = !views.length;
    dialog.querySelector("ol").replaceChildren(...views.map((view, at) => make("li", {},
      make("a", { href: view.address, className: "saved" }, view.name),
      button(tr("Up"), () => save(raised(at)), { className: "quiet", disabled: at === 0 }),
      button(tr("Delete"), () => save(without(at)), { className: "quiet" }))));
  }

  workshop.actions.present = () => {
    document.body.append(dialog);
    list();
    dialog.showModal();
  };

  if (place() === null || !workshop.showsView(location.pathname)) return;
  root.classList.add("presenting");
  const view = saved()[place()];
  const context = make("span", {});
  setInterval(() => {
    if (context.textContent !== workshop.context()) context.textContent = workshop.context();
  }, 500);
  document.body.append(make("nav", { className: "remote", ariaLabel: tr("Presentation") },
    make("b", {}, view ? `${view.name} (${place() + 1} / ${saved().length})` : ""),
    context,
    ...(view ? [
      button("←", () => step(-1), { ariaLabel: tr("Previous view"), disabled: place() === 0 }),
      button("→", () => step(1), { ariaLabel: tr("Next view"), disabled: place() + 1 === saved().length }),
    ] : []),
    button(tr("Sliders"), () => root.classList.toggle("with-controls")),
    button(tr("Leave"), () => present(null))));

  addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape") present(null);
    if (!view || target.closest("select, input, textarea")) return;
    const by = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[key];
    if (by) step(by);
  });
})();
