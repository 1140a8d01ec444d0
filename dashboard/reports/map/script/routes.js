// Routes: solid with arrows on the way out, dashed on the way home, and dotted up a river.
// A flight is dashes and dots, with aircraft for arrows.

const ARROW_SPACING_PX = 130;
const AIRCRAFT_SPACING_PX = 520;
const ARROW_PX = 5;
// With more routes than this in view they are drawn thin, and only a lit one has its arrows and its way home.
const MANY_ROUTES = 60;
const FLIGHT_DASHES = "9 4 1 4";
// Outlines in pixels, as [ahead, aside].
const ARROW = [[-1.3 * ARROW_PX, 0.7 * ARROW_PX], [0, 0], [-1.3 * ARROW_PX, -0.7 * ARROW_PX]];
const HALF_AIRCRAFT = [[9, 0], [7, 1.2], [3, 1.2], [-2, 9], [-4, 9], [-1.5, 1.2], [-6, 1], [-8, 4], [-9, 4], [-8, 0]];
const AIRCRAFT = [...HALF_AIRCRAFT, ...HALF_AIRCRAFT.map(([ahead, aside]) => [ahead, -aside]).reverse()];

function arrowsAlong(map, { out: path, ship, flies }) {
  const view = L.bounds([0, 0], map.getSize());
  const corners = path.map((at) => map.project(at).subtract(map.getPixelBounds().min));
  const arrows = [];
  const length = corners.slice(1).reduce((sum, end, index) => sum + end.distanceTo(corners[index]), 0);
  // Staggered by ship, so that the arrows of routes that leave together do not pile up.
  let next = Math.min(length / 2, (flies ? 2 : 1) * ARROW_SPACING_PX * (0.45 + ((ship * 0.382) % 0.5)));
  for (let i = 1; i < corners.length && length > 4 * ARROW_PX; i++) {
    const leg = corners[i].distanceTo(corners[i - 1]);
    const ahead = corners[i].subtract(corners[i - 1]).divideBy(leg);
    for (; next < leg; next += flies ? AIRCRAFT_SPACING_PX : ARROW_SPACING_PX) {
      const tip = corners[i - 1].add(ahead.multiplyBy(next));
      if (!view.contains(tip)) continue;
      const pixelOf = ([along, aside]) => tip.add([ahead.x * along - ahead.y * aside, ahead.y * along + ahead.x * aside]);
      arrows.push((flies ? AIRCRAFT : ARROW).map((corner) => map.containerPointToLatLng(pixelOf(corner))));
    }
    next -= leg;
  }
  return arrows;
}

function routeLayer(map, onPick) {
  map.createPane("routes").style.zIndex = 410;
  const group = L.layerGroup().addTo(map);
  const rivers = L.layerGroup().addTo(map);
  let [drawn, crowded] = [[], false];
  let focus = { shown: () => true, ship: null };

  function style(entry, hovered = false) {
    const lit = hovered || entry.route.ship === focus.ship;
    const opacity = lit ? 1 : focus.ship === null ? 0.7 : 0.12;
    const weight = lit ? 3.5 : crowded ? 1 : 1.5;
    entry.out.setStyle({ weight, opacity });
    entry.out.getElement()?.classList.toggle("lit", entry.route.ship === focus.ship);
    // Chromium would make each route a stop of the Tab key. The ships' menu does their job.
    entry.grip.getElement()?.setAttribute("tabindex", -1);
    for (const detail of [entry.back, entry.arrows]) entry.layers[lit || !crowded ? "addLayer" : "removeLayer"](detail);
    if (crowded && !lit) return;
    entry.arrows.setLatLngs(arrowsAlong(map, entry.route));
    entry.arrows.setStyle({ weight: entry.route.flies ? 0.5 : lit ? 2.5 : weight, opacity, fillOpacity: Math.min(1, 1.4 * opacity) });
    entry.back.setStyle({ weight: lit ? 2 : 1, opacity: lit ? 0.9 : opacity * 0.5 });
  }

  function draw(route) {
    const line = (path, options) =>
      L.polyline(path, { pane: "routes", color: route.colour, interactive: false, ...options });
    const entry = {
      route,
      back: line(route.back, { dashArray: "3 5" }),
      out: line(route.out, route.flies ? { className: "route flight", dashArray: FLIGHT_DASHES } : { className: "route" }),
      arrows: line([], { smoothFactor: 0, fill: route.flies, noClip: route.flies }),
      grip: line([route.out, route.back], { weight: 9, opacity: 0, interactive: true, className: "grip" }),
    };
    entry.grip
      .bindTooltip(() => card(route), { sticky: true, offset: [12, 0] })
      .on("mouseover", () => style(entry, true))
      .on("mouseout", () => style(entry))
      .on("click", (event) => onPick(route.ship, event));
    entry.layers = L.layerGroup([entry.out, entry.grip]);
    return entry;
  }

  function restyle({ viewOnly = false } = {}) {
    const wasCrowded = crowded;
    const [shown, view] = [drawn.filter((entry) => group.hasLayer(entry.layers)), map.getBounds()];
    crowded = shown.filter((entry) => view.intersects(entry.out.getBounds())).length > MANY_ROUTES;
    // In a crowd only the lit route has arrows, and so anything that depends on the view.
    const onlyLit = viewOnly && crowded && wasCrowded;
    for (const entry of shown) if (!onlyLit || entry.route.ship === focus.ship) style(entry);
  }
  map.on("moveend", () => restyle({ viewOnly: true }));

  const replaceApproaches = whenChanged((approaches) => {
    rivers.clearLayers();
    const dotted = { pane: "routes", className: "approach", weight: 3, dashArray: "0.1 6", interactive: false };
    for (const { path, colour } of approaches) L.polyline(path, { ...dotted, color: colour }).addTo(rivers);
  });

  const replace = whenChanged((routes) => {
    group.clearLayers();
    drawn = routes.map(draw);
  });

  return {
    show({ routes, approaches, stale }, newFocus) {
      replace(routes);
      replaceApproaches(approaches);
      focus = newFocus;
      map.getPane("routes").classList.toggle("stale", stale);
      for (const entry of drawn) group[focus.shown(entry.route) ? "addLayer" : "removeLayer"](entry.layers);
      restyle();
      drawn.find((entry) => entry.route.ship === focus.ship)?.layers.invoke("bringToFront");
    },
  };
}
