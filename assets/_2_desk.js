// What the desk's other scripts build on. Dash loads assets in alphabetical order.
window.workshop = {
  actions: {},
  showsView: (path) =>
    ["/learn", "/trade-offs", "/rule", "/surfaces", "/compare", "/evidence", "/room"].includes(path),
  read: (element, name) => JSON.parse(element.dataset[name]),
  // The study and scenario on show, for where the menus cannot be seen.
  context: () => [...document.querySelectorAll(".brand select, .scenario select")]
    .map((menu) => menu.selectedOptions[0].text).join(" · "),
  // The only way by which scripts speak to Dash.
  setProps: (id, props) => window.dash_clientside.set_props(id, props),
};

window.dash_clientside = {
  ...window.dash_clientside,
  workshop: { go(address) { if (address) location.assign(address); } },
};
