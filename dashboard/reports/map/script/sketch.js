// Draws a polygon or a line, a corner at a time. The owner passes on the map's clicks and keys.

const SAME_CORNER_PX = 8;
const DRAWN_SIDE_DEGREES = 0.25;

// A polygon's sides are straight in longitude and latitude, so on this map they bend a little.
function straightInDegrees(corners) {
  return corners.map((corner) => L.latLng(corner)).flatMap((from, index, all) => {
    const to = all[(index + 1) % all.length];
    const pieces = Math.max(1, Math.ceil(Math.abs(to.lat - from.lat) / DRAWN_SIDE_DEGREES));
    return Array.from({ length: pieces }, (_, at) => [from.lat + ((to.lat - from.lat) * at) / pieces, from.lng + ((to.lng - from.lng) * at) / pieces]);
  });
}

// Above the routes and below the sites.
function sketchRenderer(map) {
  if (!map.getPane("sketch")) Object.assign(map.createPane("sketch").style, { zIndex: 420, pointerEvents: "none" });
  return L.svg({ pane: "sketch" });
}

// Gives the corners to `onDone`, and tells `onChange` whenever the hint may have changed.
function sketchTool(map, onDone, onChange) {
  const surface = map.getContainer();
  const drawn = L.layerGroup().addTo(map);
  const cross = Object.assign(element("div", "cross", surface), { hidden: true });
  const near = (a, b) => map.latLngToContainerPoint(a).distanceTo(map.latLngToContainerPoint(b)) < SAME_CORNER_PX;
  const style = { color: COLOURS.accent, weight: 2, interactive: false, renderer: sketchRenderer(map) };
  let [sketch, pointer] = [null, null];

  function draw() {
    drawn.clearLayers();
    if (!sketch?.corners.length) return;
    const path = [...sketch.corners, sketch.byKeyboard ? map.getCenter() : (pointer ?? sketch.corners.at(-1))];
    const dashed = { ...style, dashArray: "5 4" };
    (sketch.closed ? L.polygon(straightInDegrees(path), dashed) : L.polyline(path, dashed)).addTo(drawn);
    for (const corner of sketch.corners) L.circleMarker(corner, { ...style, radius: 4, fillColor: "#fff", fillOpacity: 1 }).addTo(drawn);
  }

  function set(next) {
    if (Boolean(next) !== Boolean(sketch)) {
      surface.classList.toggle("adding", next !== null);
      // The second half of a double click must not zoom.
      if (next) map.doubleClickZoom.disable();
      else setTimeout(() => surface.classList.contains("adding") || map.doubleClickZoom.enable(), 600);
    }
    sketch = next;
    cross.hidden = !sketch?.byKeyboard;
    draw();
    onChange();
  }

  function finish() {
    const { corners, closed } = sketch;
    if (corners.length < (closed ? 3 : 2)) return;
    set(null);
    onDone(corners);
  }

  function add(at) {
    const { corners, closed } = sketch;
    if ([...corners.slice(0, closed ? 1 : 0), ...corners.slice(-1)].some((corner) => near(corner, at))) finish();
    else set({ ...sketch, corners: [...corners, at] });
  }

  map.on("mousemove move", ({ latlng }) => {
    pointer = latlng ?? pointer;
    if (sketch) draw();
  });

  return {
    start({ closed, byKeyboard = false, corners = [] }) {
      set({ closed, byKeyboard, corners });
      surface.focus({ preventScroll: true });
    },
    cancel: () => sketch && set(null),
    busy: () => sketch !== null,
    hint() {
      if (!sketch) return null;
      if (sketch.byKeyboard) return tr("Pan with the arrow keys, and press Enter at each corner and twice at the last. Esc cancels.");
      if (sketch.closed) return tr("Click each corner, then the first one again. Backspace takes one back, and Esc cancels.");
      return tr("Click along the line, and twice at its end. Backspace takes a point back, and Esc cancels.");
    },
    onClick({ latlng }) {
      if (!sketch) return false;
      add(latlng);
      return true;
    },
    onKey(event) {
      if (!sketch) return false;
      const undoing = event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey);
      if (event.key === "Escape") set(null);
      else if (undoing || ["Backspace", "Delete"].includes(event.key)) set({ ...sketch, corners: sketch.corners.slice(0, -1) });
      else if (event.key !== "Enter" || event.target !== surface) return false;
      else if (sketch.byKeyboard) add(map.getCenter());
      else finish();
      event.preventDefault();
      return true;
    },
  };
}
