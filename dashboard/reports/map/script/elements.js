// Small pieces of page. Text goes in only through textContent, so a name is never read as markup.

function element(tag, className, parent, text) {
  const node = L.DomUtil.create(tag, className, parent);
  if (text !== undefined) node.textContent = text;
  return node;
}

// Setting even the same class makes the browser restyle the node, which tells with thousands of them.
function setClass(node, className) {
  if (node.className !== className) node.className = className;
}

function panel(map, position, className) {
  const node = element("div", className);
  L.DomEvent.disableClickPropagation(node).disableScrollPropagation(node);
  Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
  return node;
}

// `words` gives the text and the tooltip, in the present language.
function button(parent, words, onClick) {
  const node = element("button", "", parent);
  node.type = "button";
  node.addEventListener("click", onClick);
  worded(() => {
    [node.textContent, node.title] = words();
    if (node.textContent.length === 1) node.setAttribute("aria-label", node.title);
  });
  return node;
}

// What hovering over a site or a route shows.
function card({ title, notes, table = [] }) {
  const node = element("div", "card");
  element("strong", "", node, title);
  for (const note of notes) element("div", "", node, note);
  if (table.length) {
    const body = element("table", "", node);
    table.forEach((cells, index) => {
      const row = element("tr", "", body);
      for (const cell of cells) element(index ? "td" : "th", "", row, cell);
    });
  }
  return node;
}

// Leaflet chooses a tooltip's side but lets it run off the top or bottom of the map.
function keepInside(map, tooltip) {
  const node = tooltip.getElement();
  node.style.marginTop = "0";
  const box = node.getBoundingClientRect();
  const frame = map.getContainer().getBoundingClientRect();
  node.style.marginTop = `${Math.max(frame.top + 4 - box.top, Math.min(0, frame.bottom - 4 - box.bottom))}px`;
}

// Calls `draw` only when its data or the language differ from last time, so that an open menu or a hover is left alone.
function whenChanged(draw) {
  let last;
  return (data) => {
    const now = language + JSON.stringify(data);
    if (now === last) return;
    last = now;
    draw(data);
  };
}
