// What the other scripts build on. Dash loads assets in alphabetical order, so this comes first.
window.workshop = {
  actions: {},
  showsView: (path) =>
    ["/learn", "/trade-offs", "/rule", "/surfaces", "/compare", "/evidence", "/room"].includes(path),
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },
};
