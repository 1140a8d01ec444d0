// The incidents of a replay on one canvas, and the sorties of the one selected. See reports/history/layer.py.

addLayer(({ map, emit, awaited, arm }) => {
  const REACH_PX = 8;
  // With more than this in view, symbols are small, and only one is drawn in each cell of the screen.
  const MANY = 4000;
  const CELL_PX = 3;
  const HIDDEN = "-";
  Object.assign(map.createPane("incidents").style, { zIndex: 380, pointerEvents: "none" });
  Object.assign(map.createPane("sorties").style, { zIndex: 390, pointerEvents: "none" });
  const marks = L.layerGroup().addTo(map);
  const reading = Object.assign(element("div", "plate incident-reading", map.getContainer()), { hidden: true });
  // `xy` holds the positions in pixels at zoom 0, so that a redraw projects nothing.
  let [layer, canvas, held, xy, turn, selected] = [null, null, null, [], 0, null];
  let [lastChoice, lastReport, armedFor] = [null, null, 0];

  function sprite({ shape, colour }, radius) {
    const half = Math.ceil(1.3 * radius + 1.5);
    const ratio = L.Browser.retina ? 2 : 1;
    const node = Object.assign(document.createElement("canvas"), { width: 2 * half * ratio, height: 2 * half * ratio });
    const pen = node.getContext("2d");
    pen.setTransform(ratio, 0, 0, ratio, half * ratio, half * ratio);
    const line = (...corners) => corners.forEach(([x, y], at) => pen[at ? "lineTo" : "moveTo"](x * radius, y * radius));
    if (shape === "triangle") line([0, -1.3], [1.2, 0.9], [-1.2, 0.9], [0, -1.3]);
    else if (shape === "square") line([-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9], [-0.9, -0.9]);
    else if (shape === "cross") for (const side of [-0.8, 0.8]) line([-0.8, side], [0.8, -side]);
    else pen.arc(0, 0, 0.9 * radius, 0, 2 * Math.PI);
    const hollow = shape === "cross" || shape === "ring";
    const edge = shape === "square" ? COLOURS.ink : "#fff";
    Object.assign(pen, { fillStyle: colour, strokeStyle: hollow ? colour : edge, lineWidth: radius / (hollow ? 2.4 : 6) });
    if (!hollow) pen.fill();
    pen.stroke();
    return { node, half };
  }

  // Calls `visit(row, x, y)` for each incident on show within these bounds, in the map's layer points.
  function within({ min, max }, visit) {
    const scale = 2 ** map.getZoom();
    const origin = map.getPixelOrigin().subtract([(turn / 360) * 256 * scale, 0]);
    for (let row = 0; held === layer?.key && row < layer.verdicts.length; row++) {
      const x = xy[2 * row] * scale - origin.x;
      const y = xy[2 * row + 1] * scale - origin.y;
      if (x >= min.x && x <= max.x && y >= min.y && y <= max.y && layer.verdicts[row] !== HIDDEN) visit(row, x, y);
    }
  }

  function paint() {
    // Leaflet's renderer sizes the canvas, moves it with the map, and scales it during a zoom.
    const { _ctx: pen, _bounds: bounds } = canvas;
    const size = bounds.getSize();
    pen.clearRect(bounds.min.x, bounds.min.y, size.x, size.y);
    if (!layer) return;
    let inView = [];
    within(bounds, (row, x, y) => inView.push([layer.verdicts[row], x, y]));
    const radius = inView.length > MANY ? 2.4 : inView.length > MANY / 8 ? 3.6 : 5;
    if (inView.length > MANY) {
      const cell = ([, x, y]) => Math.round(x / CELL_PX) * 8192 + Math.round(y / CELL_PX);
      inView = [...new Map(inView.map((each) => [cell(each), each])).values()];
    } else inView.sort(([a], [b]) => a - b); // Misses lie on top.
    const sprites = layer.symbols.map((symbol) => sprite(symbol, radius));
    for (const [verdict, x, y] of inView) {
      const { node, half } = sprites[verdict];
      pen.drawImage(node, Math.round(x) - half, Math.round(y) - half, 2 * half, 2 * half);
    }
  }
  const repaint = whenChanged(() => canvas && paint());

  // The nearest incident, and any that lie on it.
  function rowsAt(point) {
    const found = [];
    const reach = L.point(REACH_PX, REACH_PX);
    within(L.bounds(point.subtract(reach), point.add(reach)), (row, x, y) => found.push([row, point.distanceTo([x, y])]));
    const nearest = found.reduce((least, [, px]) => Math.min(least, px), REACH_PX);
    return found.filter(([, px]) => px <= nearest + 0.01).map(([row]) => row);
  }

  const mark = whenChanged(([row, tracks]) => {
    marks.clearLayers();
    map.getPane("incidents").classList.toggle("behind", tracks.length > 0);
    const style = { pane: "sorties", interactive: false, color: COLOURS.ink, weight: 2 };
    for (const { path, flies } of tracks) {
      const line = path.map(([lat, lon]) => [lat, lon + turn]);
      L.polyline(line, { ...style, color: COLOURS.accent, weight: 2.5, dashArray: flies ? "2 6" : null, className: "sortie" }).addTo(marks);
    }
    if (row === null || held !== layer.key) return;
    const { lat, lng } = map.unproject([xy[2 * row], xy[2 * row + 1]], 0);
    L.circleMarker([lat, lng + turn], { ...style, radius: 10, fill: false, className: "selected-incident" }).addTo(marks);
  });

  function unpack(base64) {
    const degrees = new Float32Array(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
    xy = new Float64Array(degrees.length);
    for (let i = 0; i < degrees.length; i += 2) {
      const { x, y } = map.project([degrees[i + 1], degrees[i]], 0);
      [xy[i], xy[i + 1]] = [x, y];
    }
  }

  map.on("mousemove", ({ layerPoint, containerPoint, originalEvent }) => {
    const free = layer && !originalEvent.buttons && !originalEvent.target.closest?.(".leaflet-interactive, .leaflet-control, .adding");
    const rows = free ? rowsAt(layerPoint) : [];
    reading.hidden = !rows.length;
    map.getContainer().classList.toggle("over-incident", rows.length > 0);
    if (!rows.length) return;
    const { name, meaning } = layer.symbols[layer.verdicts[rows[0]]];
    const several = { title: tr("{count} incidents here", { count: rows.length }), notes: [tr("Each click shows the next.")] };
    reading.replaceChildren(card(rows.length > 1 ? several : { title: name, notes: [meaning] }));
    reading.style.left = `${Math.max(0, Math.min(containerPoint.x + 14, map.getSize().x - reading.offsetWidth - 4))}px`;
    reading.style.top = `${Math.min(containerPoint.y + 14, map.getSize().y - reading.offsetHeight - 4)}px`;
  });
  map.on("mouseout movestart tooltipopen click", () => (reading.hidden = true));

  return {
    show(scene, degrees) {
      [layer, turn] = [scene.incidents ?? null, degrees];
      if (scene.placing && scene.placing !== armedFor) arm("spill");
      armedFor = scene.placing;
      if (layer?.positions && held !== layer.key) {
        unpack(layer.positions);
        held = layer.key;
      }
      // The page sends a long record's positions until it hears that they are here, and again if they are not.
      const misjudged = layer?.long && Boolean(layer.positions) === (held === layer.key);
      if (misjudged && !awaited(lastReport)) lastReport = emit({ action: "layer", layer: "incidents", data: { held } });
      if (layer && !canvas) canvas = L.canvas({ pane: "incidents", padding: 0.25 }).addTo(map).on("update", () => queueMicrotask(paint));
      if (!awaited(lastChoice)) selected = layer?.selected ?? null;
      map.getPane("incidents").classList.toggle("stale", Boolean(layer?.stale));
      repaint([held, layer?.key, layer?.verdicts, turn]);
      mark([selected, layer?.tracks ?? [], held, turn]);
    },

    legend({ incidents, sites }) {
      const drawn = (symbol) => ({ backgroundImage: `url(${sprite(symbol, 5).node.toDataURL()})` });
      const symbols = incidents?.symbols.filter((_, verdict) => incidents.verdicts.includes(verdict)) ?? [];
      const spills = [["passes", tr("Design spill: passes")], ["fails", tr("Design spill: fails")]];
      return [
        ...symbols.map((symbol) => ({ text: symbol.name, className: "verdict", style: drawn(symbol) })),
        ...spills.filter(([look]) => sites.some((site) => site.look === look)).map(([look, text]) => ({ text, className: `spill-key ${look}` })),
        ...(incidents?.tracks.length ? [{ text: tr("Sortie"), className: "line", style: { color: COLOURS.accent } }] : []),
      ];
    },

    onClick({ layerPoint, originalEvent }) {
      if (!layer || !window.Streamlit) return false;
      const rows = originalEvent.detail > 1 ? [] : rowsAt(layerPoint);
      if (!rows.length && (selected === null || originalEvent.detail > 1)) return false;
      select(rows[(rows.indexOf(selected) + 1) % rows.length] ?? null);
      return true;
    },

    onKey({ key }) {
      if (key === "Escape" && selected !== null) select(null);
      return false;
    },
  };

  function select(row) {
    selected = row;
    lastChoice = emit({ action: "layer", layer: "incidents", data: { key: layer.key, row } });
    mark([selected, [], held, turn]);
  }
});
