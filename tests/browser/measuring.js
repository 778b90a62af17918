// What a reader sees of a page: its words, its smallest type, and any text that spills or is cut.
() => {
  const BOXES = ".wall, .rule-card, .controls, .panel, .plot, .bar, button, td, th, aside, body";
  const words = [];
  const spilled = [];
  let smallest = Infinity;
  const nodes = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (nodes.nextNode()) {
    const [node, range] = [nodes.currentNode, document.createRange()];
    const holder = node.parentElement;
    const isHidden = holder.closest(".unseen, option, textarea, #js-plotly-tester")
      || !holder.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    if (isHidden || !node.data.trim()) continue;
    range.selectNodeContents(node);
    const text = range.getBoundingClientRect();
    const box = holder.closest(BOXES).getBoundingClientRect();
    const scroller = holder.closest(".controls, .console .panel")?.getBoundingClientRect();
    const isCut = getComputedStyle(holder).textOverflow === "ellipsis" && holder.scrollWidth > holder.clientWidth;
    const isOutside = text.left < box.left - 2 || text.right > box.right + 2;
    if (isCut || (isOutside && !holder.closest(".table"))) spilled.push(node.data);
    if (!text.width || text.top >= Math.min(innerHeight, scroller?.bottom ?? Infinity)) continue;
    words.push(...(node.data.match(/\p{L}{2,}/gu) ?? []));
    smallest = Math.min(smallest, parseFloat(getComputedStyle(holder).fontSize));
  }
  const { scrollHeight: height, scrollWidth: width } = document.documentElement;
  return { words, smallest, spilled, height, width };
}
