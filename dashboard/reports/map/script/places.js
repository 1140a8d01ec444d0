// The names of seas and cities. They take only the room that sites, their names and the panels leave.

const MOST_PLACES = { sea: 2, city: 5 };
const PLACE_MARGIN_PX = 3;
// A city this near a port that is named needs no name besides.
const SAME_TOWN_PX = 16;
// A sea's name may stand a little off its centre, where that is taken.
const SEA_SHIFTS_PX = [[0, 0], [0, 28], [0, -28], [50, 0], [-50, 0], [50, 40], [-50, 40], [50, -40], [-50, -40]];

function placeLayer(map) {
  const pane = map.createPane("places");
  Object.assign(pane.style, { zIndex: 405, pointerEvents: "none" });
  pane.setAttribute("aria-hidden", true);
  map.on("zoomstart", () => pane.replaceChildren());

  // The boxes where the name may go, the best first.
  function choices({ name, kind }, at) {
    const size = L.point(textWidth(name, kind === "sea" ? "italic 14px Arial" : "11px Arial"), LABEL_HEIGHT_PX);
    const box = (left, top) => L.bounds(at.add([left, top]), at.add([left, top]).add(size));
    if (kind === "sea") return SEA_SHIFTS_PX.map(([x, y]) => box(x - size.x / 2, y - size.y / 2));
    const sides = (gap) => [box(gap, -size.y / 2), box(-gap - size.x, -size.y / 2), box(-size.x / 2, -gap - size.y), box(-size.x / 2, gap)];
    return [...sides(5), ...sides(10)];
  }

  function put(node, pixel) {
    const { x, y } = map.containerPointToLayerPoint(pixel);
    Object.assign(node.style, { left: `${x}px`, top: `${y}px` });
  }

  return (places, taken, ports) => {
    pane.replaceChildren();
    const [view, bounds] = [L.bounds([0, 0], map.getSize()), map.getBounds()];
    const [west, span] = [bounds.getWest(), bounds.getEast() - bounds.getWest()];
    const named = new Set(ports.map((port) => port.name.toLowerCase()));
    const room = { ...MOST_PLACES };
    for (const known of places) {
      const place = language === "zh" && known.chinese ? { ...known, name: known.chinese } : known;
      if (!room[place.kind] || span > place.widest || named.has(place.name.toLowerCase())) continue;
      const at = map.latLngToContainerPoint([place.at[0], west + L.Util.wrapNum(place.at[1] - west, [0, 360])]);
      if (!view.contains(at)) continue;
      if (place.kind === "city" && ports.some((port) => port.at.distanceTo(at) < SAME_TOWN_PX)) continue;
      const free = (box) => view.contains(box) && !taken.some((other) => other.overlaps(grown(box, PLACE_MARGIN_PX)));
      const box = choices(place, at).find(free);
      if (!box) continue;
      put(element("span", `place ${place.kind}`, pane, place.name), box.min);
      if (place.kind === "city") put(element("span", "place spot", pane), at);
      taken.push(grown(box, 2 * PLACE_MARGIN_PX));
      named.add(place.name.toLowerCase());
      room[place.kind]--;
    }
  };
}
