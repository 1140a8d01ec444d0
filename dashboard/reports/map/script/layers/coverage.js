// Bands of response time under the routes, and the time and port under the pointer. See reports/coverage/layer.py.

addLayer(({ map }) => {
  const NO_WAY = 2 ** 16 - 1;
  const pane = map.createPane("coverage");
  Object.assign(pane.style, { zIndex: 300, pointerEvents: "none" });
  const renderer = L.svg({ pane: "coverage", padding: 0.5 });
  const shapes = L.layerGroup().addTo(map);
  const reading = Object.assign(element("div", "plate coverage-reading", map.getContainer()), { hidden: true });
  let [drawn, shown] = [null, null];

  async function unpacked(base64) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const values = new Uint16Array(await new Response(stream).arrayBuffer());
    for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
    return values;
  }

  // Rings as [lat, lon].
  function decoded(rings, { origin, step, detail }, turn) {
    return rings.map((moves) => {
      const ring = [];
      for (let [i, x, y] = [0, 0, 0]; i < moves.length; i += 2) {
        [x, y] = [x + moves[i], y + moves[i + 1]];
        ring.push([origin[1] + y * detail * step[1], origin[0] + x * detail * step[0] + turn]);
      }
      return ring;
    });
  }

  function holds(rings, { lat, lng }) {
    let inside = false;
    for (const ring of rings) {
      for (let [i, j] = [0, ring.length - 1]; i < ring.length; j = i++) {
        const [a, b] = [ring[i], ring[j]];
        if (a[0] > lat !== b[0] > lat && lng < a[1] + ((lat - a[0]) * (b[1] - a[1])) / (b[0] - a[0])) inside = !inside;
      }
    }
    return inside;
  }

  function hatched({ colour, hatch }) {
    const part = (parent, tag, attributes) => {
      const node = parent.appendChild(L.SVG.create(tag));
      for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
      return node;
    };
    if (!document.getElementById("not-reached")) {
      const form = { id: "not-reached", width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
      const pattern = part(part(pane, "svg", { width: 0, height: 0 }), "pattern", form);
      part(pattern, "rect", { width: 7, height: 7, fill: colour });
      part(pattern, "rect", { width: 1, height: 7, fill: hatch, opacity: 0.45 });
    }
    return "url(#not-reached)";
  }

  function draw(layer, turn) {
    const bands = layer.bands.map((band) => ({ ...band, rings: decoded(band.rings, layer.grid, turn) }));
    const now = (shown = { ...layer, bands, turn, times: [] });
    const style = { renderer, interactive: false, smoothFactor: 0.3 };
    for (const band of bands) {
      const fillColor = band.hatch ? hatched(band) : band.colour;
      L.polygon(band.rings, { ...style, stroke: false, fillColor, fillOpacity: 0.9, className: "band" }).addTo(shapes);
    }
    const outline = decoded(layer.outline.rings, layer.grid, turn);
    L.polygon(outline, { ...style, fill: false, color: COLOURS.muted, weight: 1.2, dashArray: "7 4" }).addTo(shapes);
    const unpack = async (each) => ({ ...each, minutes: await unpacked(each.minutes), ports: await unpacked(each.ports) });
    Promise.all(layer.times.map(unpack)).then((times) => (now.times = times));
  }

  function timesAt({ lat, lng }) {
    const { origin, step, columns } = shown.grid;
    const node = Math.round((lat - origin[1]) / step[1]) * columns + Math.round((lng - shown.turn - origin[0]) / step[0]);
    return shown.times.map(({ label, names, minutes, ports }) =>
      minutes[node] === NO_WAY
        ? tr("{label}: no way here, or too far", { label })
        : tr("{label}: {hours} h from {port}", { label, hours: (minutes[node] / 60).toFixed(1), port: names[ports[node]] }),
    );
  }

  map.on("mousemove", ({ latlng, containerPoint, originalEvent }) => {
    // Sites and routes have cards of their own.
    const free = shown && !originalEvent.buttons && !originalEvent.target.closest?.(".leaflet-interactive, .leaflet-control");
    const band = free && shown.bands.find((each) => holds(each.rings, latlng));
    reading.hidden = !band;
    if (!band) return;
    reading.replaceChildren(card({ title: band.name, notes: timesAt(latlng) }));
    const room = map.getSize().subtract([reading.offsetWidth + 4, reading.offsetHeight + 4]);
    const beside = (at, most, size) => (at + 16 > most ? at - 10 - size : at + 16);
    reading.style.left = `${Math.max(0, beside(containerPoint.x, room.x, reading.offsetWidth))}px`;
    reading.style.top = `${beside(containerPoint.y, room.y, reading.offsetHeight)}px`;
  });
  map.on("mouseout movestart tooltipopen", () => (reading.hidden = true));

  return {
    show({ coverage: layer, bounds, sites }) {
      pane.classList.toggle("stale", Boolean(layer?.stale));
      for (const site of sites.filter(({ key }) => layer?.ports?.includes(key))) Object.assign(site, { look: "chosen", radius: 8 });
      // The grid's longitudes may be a turn of the globe away from the scene's.
      const middle = layer?.grid && layer.grid.origin[0] + (layer.grid.step[0] * layer.grid.columns) / 2;
      const turn = layer?.grid ? 360 * Math.round((L.latLngBounds(bounds).getCenter().lng - middle) / 360) : 0;
      const wanted = layer?.grid ? `${layer.serial} ${layer.grid.origin} ${turn}` : null;
      if (wanted === drawn) return;
      [drawn, shown, reading.hidden] = [wanted, null, true];
      shapes.clearLayers();
      if (wanted) draw(layer, turn);
    },

    legend({ coverage: layer }) {
      if (!layer?.grid) return [];
      const fill = ({ colour, hatch }) => (hatch ? `repeating-linear-gradient(135deg, ${colour} 0 3px, ${hatch} 3px 4px)` : colour);
      const bands = layer.bands.map((band) => ({ text: band.name, style: { background: fill(band) } }));
      return [{ text: "", className: "coverage-break" }, ...bands, { text: layer.outline.name, className: "line coverage-outline" }];
    },
  };
});
