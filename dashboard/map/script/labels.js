// Where markers and their names go on the screen.

const SAME_PLACE_DEG = 0.002;
const MOST_NAMES = 120;
const LABEL_HEIGHT_PX = 14;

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

// Gives each name the first free side of its marker. Names that matter always show; the rest only where they fit.
function placeLabels(map, entries) {
  const view = L.bounds([0, 0], map.getSize());
  const ruler = document.createElement("canvas").getContext("2d");
  const centre = (entry) => map.latLngToContainerPoint(entry.marker.getLatLng()).add(entry.offset);
  const inView = entries.filter((entry) => view.contains(centre(entry)));
  const taken = inView.map((entry) => {
    const half = L.point(entry.site.radius - 1, entry.site.radius - 1);
    return L.bounds(centre(entry).subtract(half), centre(entry).add(half));
  });
  const rank = (entry) => (entry.site.look === "chosen" ? 0 : entry.named ? 1 : entry.site.kind === "reserve" ? 2 : 3);
  const wanted = inView.filter((entry) => rank(entry) < 2 || (inView.length <= MOST_NAMES && !entry.dimmed));
  const sides = new Map();
  for (const entry of wanted.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_NAMES)) {
    ruler.font = rank(entry) ? "12px Arial" : "bold 14px Arial";
    const size = L.point(Math.min(180, ruler.measureText(entry.site.name).width), LABEL_HEIGHT_PX);
    const gap = entry.site.radius + 3;
    const corners = {
      right: [gap, -size.y / 2],
      left: [-gap - size.x, -size.y / 2],
      above: [-size.x / 2, -gap - size.y],
      below: [-size.x / 2, gap],
    };
    // A chosen port's name goes on the side that its routes leave free.
    const order = rank(entry) ? ["right", "left", "above", "below"] : awayFromRoutes(entry);
    const boxAt = (side) => L.bounds(centre(entry).add(corners[side]), centre(entry).add(corners[side]).add(size));
    const free = order.find((side) => view.contains(boxAt(side)) && !taken.some((box) => box.overlaps(boxAt(side))));
    const side = free ?? (rank(entry) < 2 ? order[0] : null);
    if (!side) continue;
    sides.set(entry, side);
    taken.push(boxAt(side));
  }
  for (const entry of entries) entry.label.className = `label ${sides.get(entry) ?? "hidden"}`;
}

function awayFromRoutes({ site, served }) {
  const [north, east] = served.reduce(([n, e], at) => [n + at[0] - site.at[0], e + at[1] - site.at[1]], [0, 0]);
  const across = east > 0 ? ["left", "right"] : ["right", "left"];
  const along = north > 0 ? ["below", "above"] : ["above", "below"];
  return [across[0], along[0], along[1], across[1]];
}
