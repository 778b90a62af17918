// What the other scripts build on. Dash loads assets in alphabetical order, so this comes first.
window.workshop = {
  actions: {},
  showsView: (path) =>
    ["/learn", "/trade-offs", "/rule", "/surfaces", "/compare", "/evidence", "/room"].includes(path),
  // The study and scenario on show, for where the menus cannot be seen.
  context() {
    const chosen = (label) => document.querySelector(`select[aria-label=${label}]`)?.selectedOptions[0]?.text;
    return [chosen("Study"), chosen("Scenario")].filter(Boolean).join(" · ");
  },
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },
};
