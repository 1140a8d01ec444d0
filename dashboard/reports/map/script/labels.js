// Where markers and their names go on the screen.

const SAME_PLACE_DEG = 0.002;
const MOST_NAMES = 120;
const LABEL_HEIGHT_PX = 14;
// A point's name may be a whole sentence. Past this many points in view, only short ones are shown.
const MOST_LONG_NAMES = 25;
const SHORT_NAME_PX = 45;
// Among any number of points, this many ports in view are still named.
const FEW_PORTS = 30;

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

const grown = (box, margin) => L.bounds(box.min.subtract([margin, margin]), box.max.add([margin, margin]));

function panelBoxes(map) {
  const frame = map.getContainer().getBoundingClientRect();
  return [...map.getContainer().querySelectorAll(".leaflet-control:not([hidden])")].map((node) => {
    const { left, top, right, bottom } = node.getBoundingClientRect();
    return L.bounds([left - frame.left, top - frame.top], [right - frame.left, bottom - frame.top]);
  });
}

// Pixel offsets that fan out sites which no zoom would part, so that each can be seen and picked.
function fanOut(sites) {
  const groups = [];
  const byLatitude = [...sites].sort((a, b) => a.at[0] - b.at[0]);
  for (const site of byLatitude) {
    let home = null;
    for (let i = groups.length - 1; i >= 0 && !home && site.at[0] - groups[i][0].at[0] < SAME_PLACE_DEG; i--) {
      if (Math.abs(site.at[1] - groups[i][0].at[1]) < SAME_PLACE_DEG) home = groups[i];
    }
    if (home) home.push(site);
    else groups.push([site]);
  }
  const offsets = new Map();
  for (const group of groups.filter((members) => members.length > 1)) {
    group.forEach((site, index) => {
      // A ring for a few; for many, a sunflower's spiral, which packs them evenly.
      const few = group.length <= 8;
      const angle = few ? (2 * Math.PI * index) / group.length - 0.6 : index * 2.39996;
      const reach = few ? 12 + 2 * group.length : 13 * Math.sqrt(index + 1);
      offsets.set(site.key, L.point(reach * Math.cos(angle), reach * Math.sin(angle)).round());
    });
  }
  return offsets;
}

// Gives each name the first free side of its marker, and returns the boxes now taken.
// Chosen ports and the sites in hand are named even over points; the rest only where they fit.
function placeLabels(map, entries, inView, scale) {
  const view = L.bounds([0, 0], map.getSize());
  const markerBox = (entry) => grown(L.bounds(entry.pixel, entry.pixel), entry.site.radius * scale - 1);
  const isChosen = (entry) => entry.site.look === "chosen";
  const markers = inView.map(markerBox);
  const kept = [...panelBoxes(map), ...inView.filter(isChosen).map(markerBox)];
  const rank = (entry) =>
    entry.selected ? 0 : isChosen(entry) ? 1 : entry.named ? 2 : entry.short ? 3 : entry.site.kind === "reserve" ? 4 : 5;
  const ports = inView.filter((entry) => entry.site.kind === "reserve").length;
  const hasRoom = (entry) => inView.length <= MOST_NAMES || (entry.site.kind === "reserve" && ports <= FEW_PORTS);
  const wanted = inView.filter((entry) => rank(entry) < 3 || (hasRoom(entry) && !entry.dimmed));
  const longNamesFit = inView.length - ports <= MOST_LONG_NAMES;
  const sides = new Map();
  for (const entry of wanted.sort((a, b) => rank(a) - rank(b) || b.served.length - a.served.length).slice(0, MOST_NAMES)) {
    const width = textWidth(entry.site.name, isChosen(entry) ? `bold ${scale < 1 ? 12 : 14}px Arial` : "12px Arial");
    if (rank(entry) > 2 && entry.site.kind === "point" && width > SHORT_NAME_PX && !longNamesFit) continue;
    const size = L.point(Math.min(180, width), LABEL_HEIGHT_PX);
    const gap = entry.site.radius * scale + 3;
    const corners = {
      right: [gap, -size.y / 2],
      left: [-gap - size.x, -size.y / 2],
      above: [-size.x / 2, -gap - size.y],
      below: [-size.x / 2, gap],
    };
    // A chosen port's name goes on the side that its routes leave free.
    const order = isChosen(entry) ? awayFromRoutes(entry) : ["right", "left", "above", "below"];
    const boxAt = (side) => L.bounds(entry.pixel.add(corners[side]), entry.pixel.add(corners[side]).add(size));
    const clearOf = (boxes, box) => view.contains(box) && !boxes.some((other) => other.overlaps(box));
    const open = order.filter((side) => clearOf(kept, boxAt(side)));
    const free = open.find((side) => clearOf(markers, boxAt(side)));
    const side = free ?? (rank(entry) < 3 ? open[0] : null) ?? (entry.selected ? order[0] : null);
    if (!side) continue;
    sides.set(entry, side);
    kept.push(boxAt(side));
  }
  for (const entry of entries) setClass(entry.label, `label ${sides.get(entry) ?? "hidden"}`);
  return [...kept, ...markers];
}

function awayFromRoutes({ site, served }) {
  const [north, east] = served.reduce(([n, e], at) => [n + at[0] - site.at[0], e + at[1] - site.at[1]], [0, 0]);
  const across = east > 0 ? ["left", "right"] : ["right", "left"];
  const along = north > 0 ? ["below", "above"] : ["above", "below"];
  return [across[0], along[0], along[1], across[1]];
}
