// What lies over the map to be read: legend, scale, credit, wind and current, messages.

const METRES_PER_NM = 1852;
const MOST_HOMES_IN_LEGEND = 5;
const SITE_MARGIN_PX = [24, 12];
const siteLegend = () => [
  ["reserve", "chosen", tr("Chosen port")],
  ["reserve", "candidate", tr("Candidate")],
  ["reserve", "closed-this-month", tr("Closed this month")],
  ["reserve", "closed", tr("Ruled out")],
  ["point", "demand", tr("Point, by demand")],
  ["point", "idle", tr("No demand")],
  ["point", "missed", tr("Out of reach")],
  ["point", "unserved", tr("Left out")],
  ["point", "part-served", tr("Served in part")],
];

// How many sites a box on the map would hide, or come so near that it hides their names.
function sitesUnder(map, sites, corner, size) {
  const box = L.bounds(corner.subtract(SITE_MARGIN_PX), corner.add(size).add(SITE_MARGIN_PX));
  return sites.filter((site) => box.contains(map.latLngToContainerPoint(site.at))).length;
}

function platesHideSites(map, sites) {
  return [...map.getContainer().querySelectorAll(".legend, .tools")].some((plate) => {
    const { x, y, width, height } = plate.getBoundingClientRect();
    return sitesUnder(map, sites, map.mouseEventToContainerPoint({ clientX: x, clientY: y }), L.point(width, height));
  });
}

function legendPanel(map) {
  const node = panel(map, "bottomleft", "plate legend");
  const item = (markClass, text) => {
    const row = element("div", "", node);
    const mark = element("span", markClass, row);
    element("span", "words", row, text);
    return mark;
  };
  const draw = whenChanged(({ looks, names, homes, classes, estimates, more }) => {
    node.replaceChildren();
    for (const [kind, look, text] of siteLegend()) {
      if (looks.includes(look)) element("b", "dot", item(`key ${kind} ${look}`, names[look] ?? text));
    }
    for (const { name, colour, flies } of classes) item(flies ? "flight" : "line", name).style.color = colour;
    if (!classes.length && homes.length > MOST_HOMES_IN_LEGEND) item("line", tr("Routes, a colour to a port"));
    else if (!classes.length) for (const home of homes) item("line", tr("From {port}", { port: home.name })).style.color = home.colour;
    if (homes.length) item("line back", tr("Way home"));
    if (estimates.length) item("line approach", estimates.includes(true) ? tr("Approach, estimated") : tr("Approach"));
    for (const { text, className = "swatch", style } of more) Object.assign(item(className, text).style, style);
    node.hidden = !node.children.length;
  });
  return ({ sites, homes, classes, approaches, legend_names: names = {} }, more) => {
    const looks = [...new Set(sites.map((site) => site.look))];
    draw({ looks, names, homes, classes, estimates: approaches.map((each) => each.estimated), more });
  };
}

function scalePanel(map) {
  const credit = panel(map, "bottomright", "credit");
  const node = panel(map, "bottomright", "scale");
  let nm = 0;
  const write = () => (node.textContent = tr("{miles} nm", { miles: nm.toLocaleString("en") }));
  worded(write);
  map.on("moveend", () => {
    const middle = map.getSize().divideBy(2);
    const ends = [middle, middle.add([10, 0])].map((pixel) => map.containerPointToLatLng(pixel));
    const nmPerPixel = map.distance(...ends) / METRES_PER_NM / 10;
    const power = 10 ** Math.floor(Math.log10(120 * nmPerPixel));
    nm = power * ([5, 2].find((digit) => digit * power <= 120 * nmPerPixel) ?? 1);
    node.style.width = `${nm / nmPerPixel}px`;
    write();
  });
  return whenChanged(({ caveat, credit: text, link }) => {
    credit.textContent = `${caveat} · `;
    const source = element(link ? "a" : "span", "", credit, text);
    if (link) Object.assign(source, { href: link, target: "_blank", rel: "noopener" });
    credit.title = credit.textContent;
  });
}

function driftPanel(map) {
  const node = panel(map, "bottomright", "plate drift");
  return whenChanged((drift) => {
    node.replaceChildren();
    node.hidden = !drift.length;
    for (const { towards, text } of drift) {
      const row = element("div", "", node);
      element("span", "arrow", row).style.transform = `rotate(${towards}deg)`;
      element("span", "", row, text);
    }
  });
}

function messagePanel(map) {
  const node = element("div", "message", map.getContainer());
  node.setAttribute("role", "status");
  const write = whenChanged(([text, tone]) => {
    node.textContent = text ?? "";
    node.className = `message ${tone}`;
    node.hidden = !text;
  });
  // It stands under the tools or over the legend, wherever it hides the fewest sites.
  return (message, sites = []) => {
    write(message);
    if (node.hidden) return;
    const size = L.point(node.offsetWidth, node.offsetHeight);
    const free = map.getSize().subtract(size);
    const legend = map.getContainer().querySelector(".legend").offsetHeight;
    const rows = [46 + makeRoomForFilters(map), free.y - legend - 26];
    const corners = rows.flatMap((y) => [free.x / 2, 10, free.x - 10].map((x) => L.point(x, y)));
    const hidden = corners.map((corner) => sitesUnder(map, sites, corner, size));
    const { x, y } = corners[hidden.indexOf(Math.min(...hidden))];
    Object.assign(node.style, { left: `${x}px`, top: `${y}px` });
  };
}

// A saved file has no page round it, so it carries its own heading.
function showHeading(map, [title, answer, ...captions]) {
  const node = element("header", "heading");
  element("h1", "", node, title);
  element("p", "", node, answer);
  for (const caption of captions) element("small", "", node, caption);
  document.body.classList.add("saved");
  document.body.prepend(node);
  map.invalidateSize();
}
