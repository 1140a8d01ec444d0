// The map on which an area is chosen: every row of a table as a dot, and tools to draw a box or an outline.

const CLOSEST_AREA_ZOOM = 10;
const MOST_ROUND_DOTS = 6000;

const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

// Dots are painted on tiles, as the land is: a hundred thousand markers would stall the page.
function rowLayer(map) {
  let [xs, ys, looks, styles] = [[], [], [], []];

  function paint(canvas, { x, y, z }) {
    const [context, tiles] = [canvas.getContext("2d"), 2 ** z];
    const [scale, round] = [tiles * canvas.width, xs.length <= MOST_ROUND_DOTS];
    context.clearRect(0, 0, canvas.width, canvas.height);
    styles.forEach((style, look) => {
      const radius = style.radius * SHARPNESS * (round ? 1 : 0.5);
      context.fillStyle = style.colour;
      for (let row = 0; row < xs.length; row++) {
        if (looks[row] !== look) continue;
        const east = xs[row] - (x + 0.5) / tiles;
        const [across, down] = [(east - Math.round(east)) * scale + canvas.width / 2, (ys[row] - y / tiles) * scale];
        if (Math.min(across, down) < -radius || Math.max(across, down) > canvas.width + radius) continue;
        if (round) {
          context.beginPath();
          context.arc(across, down, radius, 0, 2 * Math.PI);
          context.fill();
        } else context.fillRect(across - radius, down - radius, 2 * radius, 2 * radius);
      }
    });
  }

  const repaint = paintedTiles(map, { className: "rows", zIndex: 3 }, paint);

  return whenChanged((rows) => {
    const steps = new Uint16Array(bytesOf(rows.steps).buffer);
    [looks, styles] = [bytesOf(rows.looks), rows.styles];
    xs = Float64Array.from(looks, (_, row) => unitX(rows.west + steps[2 * row] * rows.step));
    ys = Float64Array.from(looks, (_, row) => unitY(rows.south + steps[2 * row + 1] * rows.step));
    repaint();
  });
}

function rowLegend(map) {
  const node = panel(map, "bottomleft", "plate legend");
  return whenChanged((styles) => {
    node.replaceChildren();
    for (const style of styles.filter((each) => each.count).reverse()) {
      const row = element("div", "", node);
      element("b", "dot", element("span", "key", row)).style.background = style.colour;
      element("span", "", row, style.label);
    }
  });
}

// Calls `onArea` with {box} or {outline}; with neither when the area is cleared.
function areaTools(map, onArea, onHint) {
  const node = panel(map, "topright", "plate tools");
  const sketch = L.polygon([], { color: COLOURS.accent, weight: 2, dashArray: "5 4", interactive: false }).addTo(map);
  const surface = map.getContainer();
  surface.style.userSelect = "none";
  let [armed, corners] = [null, []];
  const near = (a, b) => map.latLngToContainerPoint(a).distanceTo(map.latLngToContainerPoint(b)) < SAME_CORNER_PX;
  const onMap = (event) => armed && !event.target.closest(".leaflet-control");
  const pen = sketchTool(
    map,
    (drawn) => onArea({ outline: drawn.map((corner) => [corner.lng, corner.lat]) }),
    () => (pen.busy() ? onHint(pen.hint()) : armed === "outline" && arm(null)),
  );

  function arm(tool, byKeyboard) {
    [armed, corners] = [tool, []];
    pen.cancel();
    sketch.setLatLngs([]);
    for (const [own, each] of Object.entries(buttons)) each.setAttribute("aria-pressed", own === tool);
    surface.classList.toggle("adding", tool !== null);
    map.dragging[tool === "box" ? "disable" : "enable"]();
    // The second half of a double click must not zoom.
    if (tool) map.doubleClickZoom.disable();
    else setTimeout(() => armed || map.doubleClickZoom.enable(), 600);
    onHint(tool === "box" ? tr("Drag across the area, or click two opposite corners. Esc cancels.") : null);
    if (tool === "outline") pen.start({ closed: true, byKeyboard });
  }

  function finish(area) {
    arm(null);
    onArea(area);
  }

  function boxOf(bounds) {
    // No finer than a pixel, so that the typed bounds stay short.
    const decimals = Math.max(0, Math.ceil(Math.log10((256 * 2 ** map.getZoom()) / 360)));
    return { box: bounds.toBBoxString().split(",").map((degrees) => Number(Number(degrees).toFixed(decimals))) };
  }

  surface.addEventListener("pointerdown", (event) => {
    if (onMap(event) && armed === "box" && !corners.length) corners = [map.mouseEventToLatLng(event)];
  });
  document.addEventListener("pointermove", (event) => {
    if (!corners.length) return;
    const [first, at] = [corners[0], map.mouseEventToLatLng(event)];
    sketch.setLatLngs([first, [first.lat, at.lng], at, [at.lat, first.lng]]);
  });
  document.addEventListener("pointerup", (event) => {
    if (armed !== "box" || !corners.length) return;
    const at = map.mouseEventToLatLng(event);
    if (!near(corners[0], at)) finish(boxOf(L.latLngBounds(corners[0], at)));
  });
  map.on("click", pen.onClick);
  document.addEventListener("keydown", (event) => pen.onKey(event) || (event.key === "Escape" && arm(null)));

  const tool = (name, words) => button(node, words, (event) => arm(armed === name ? null : name, event.detail === 0));
  const buttons = {
    box: tool("box", () => [tr("Draw box"), tr("Keep the rows inside a box")]),
    outline: tool("outline", () => [tr("Draw outline"), tr("Keep the rows inside an outline")]),
  };
  button(node, () => [tr("Use this view"), tr("Keep the rows that the map now shows")], () => finish(boxOf(map.getBounds())));
  const clear = button(node, () => [tr("Clear"), tr("Keep rows wherever they lie")], () => finish({}));
  return (hasArea) => (clear.disabled = !hasArea);
}

function startAreaMap(map) {
  const { emit, answered } = messenger();
  let [scene, askedFor, movedByUser] = [null, null, false];

  map.setMinZoom(0.5).setMaxZoom(13);
  worded(() => Object.assign(map.getContainer(), { role: "application", ariaLabel: tr("Map of the rows and the area to keep") }));
  const showPlaces = placeLayer(map);
  const [land, showRows, showLegend] = [landLayer(map), rowLayer(map), rowLegend(map)];
  const [showCredit, showMessage] = [scalePanel(map), messagePanel(map)];
  const outline = L.polygon([], { color: COLOURS.accent, weight: 2, fillOpacity: 0.05, interactive: false }).addTo(map);
  zoomTools(map, () => fit(scene.bounds));
  const showTools = areaTools(map, (area) => emit({ action: "area", ...area }), (hint) => showMessage([hint, "hint"]));
  showMessage([]);

  function fit(bounds) {
    map.fitBounds(bounds, { padding: [24, 48], maxZoom: CLOSEST_AREA_ZOOM, animate: false });
  }

  // The map repeats round the globe, and the area is drawn on the turn that is in view.
  function drawArea() {
    const middle = scene.area.length ? L.latLngBounds(scene.area.flat()).getCenter().lng : 0;
    const turn = 360 * Math.round((map.getCenter().lng - middle) / 360);
    outline.setLatLngs(scene.area.map((ring) => ring.map(([lat, lon]) => [lat, lon + turn])));
  }

  const followArea = whenChanged((area) => {
    if (!area.length) return;
    const [bounds, view] = [outline.getBounds(), map.getBounds()];
    if (!view.pad(0.02).contains(bounds) || map.getBoundsZoom(bounds) > map.getZoom() + 1.5) fit(bounds);
  });

  function askForLand() {
    const wanted = land.missing();
    if (!wanted || String(wanted) === askedFor) return;
    askedFor = String(wanted);
    emit({ action: "view", window: wanted });
  }

  function settle() {
    const panels = [...map.getContainer().querySelectorAll(".leaflet-control")].map((node) => node.getBoundingClientRect());
    showPlaces(land.places(), panels.map((box) => L.bounds([box.left, box.top], [box.right, box.bottom])), []);
    drawArea();
    askForLand();
  }

  const fitAll = () => fit(scene.area.length ? scene.area.flat() : scene.bounds);
  const followRows = whenChanged(fitAll);

  function sync(next) {
    scene = next;
    showLegend(scene.rows.styles);
    followRows(scene.bounds);
    drawArea();
    followArea(scene.area);
    land.show(scene.land);
    showRows(scene.rows);
    showTools(scene.area.length > 0);
    showCredit({ caveat: tr("Not for navigation"), credit: scene.credit });
    settle();
  }

  for (const name of ["pointerdown", "wheel", "keydown"]) {
    map.getContainer().addEventListener(name, () => (movedByUser = true), true);
  }
  map.on("resize", () => scene && !movedByUser && fitAll());
  let settling;
  map.on("moveend", () => {
    clearTimeout(settling);
    settling = setTimeout(() => scene && settle(), 150);
  });
  return { sync, map, answered };
}
