// Sea and land on canvas tiles: the rough world, with finer windows painted over it. Tiles repeat round the globe.

const FINEST_USEFUL_TOLERANCE = 0.001;
// Between whole zoom levels a tile is stretched, so it is painted finer than the screen.
const SHARPNESS = Math.max(1.5, devicePixelRatio);

// Web Mercator, with the world as the unit square.
const unitX = (lon) => (lon + 180) / 360;
const unitY = (lat) => 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);

function decodeWindow(land) {
  const { west, south, east, north, step } = land;
  const near = (a, b) => Math.abs(a - b) <= step * 0.51;
  const rings = land.rings.map((steps) => {
    const ring = { corners: [], left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
    let [lon, lat] = [west, south];
    for (let i = 0; i < steps.length; i += 2) {
      lon += steps[i] * step;
      lat += steps[i + 1] * step;
      // Where the land was cut, by the window or at 180°, there is no coast to outline.
      const cut =
        (steps[i] === 0 && (near(lon, west) || near(lon, east) || near(lon, 180))) ||
        (steps[i + 1] === 0 && (near(lat, south) || near(lat, north)));
      const [x, y] = [unitX(lon), unitY(lat)];
      ring.corners.push({ x, y, cut });
      [ring.left, ring.right] = [Math.min(ring.left, x), Math.max(ring.right, x)];
      [ring.top, ring.bottom] = [Math.min(ring.top, y), Math.max(ring.bottom, y)];
    }
    return ring;
  });
  const inset = east - west < 360 ? step : 0;
  const box = { left: unitX(west + inset), right: unitX(east - inset) };
  return { ...land, ...box, top: unitY(north - step), bottom: unitY(south + step), rings };
}

function paintWindow(context, land, tile, scale) {
  const touches = (box) =>
    box.right >= tile.left && box.left <= tile.right && box.bottom >= tile.top && box.top <= tile.bottom;
  if (!touches(land)) return;
  const x = (unit) => (unit - tile.left) * scale;
  const y = (unit) => (unit - tile.top) * scale;
  const [shape, coast] = [new Path2D(), new Path2D()];
  const visible = (ring) => touches(ring) && (ring.right - ring.left + ring.bottom - ring.top) * scale > 2 * SHARPNESS;
  for (const ring of land.rings.filter(visible)) {
    ring.corners.forEach((corner, index) => {
      shape[index ? "lineTo" : "moveTo"](x(corner.x), y(corner.y));
      coast[index && !corner.cut ? "lineTo" : "moveTo"](x(corner.x), y(corner.y));
    });
  }
  // Whole pixels, or the window's edge would show as a hairline.
  const [left, top] = [Math.ceil(x(land.left)), Math.ceil(y(land.top))];
  context.save();
  context.beginPath();
  context.rect(left, top, Math.floor(x(land.right)) - left, Math.floor(y(land.bottom)) - top);
  context.clip();
  context.fillStyle = COLOURS.sea;
  context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  context.fillStyle = COLOURS.land;
  context.fill(shape, "evenodd");
  Object.assign(context, { strokeStyle: COLOURS.coast, lineWidth: 0.8 * SHARPNESS, lineJoin: "round" });
  context.stroke(coast);
  context.restore();
}

// Adds a layer of canvas tiles to the map when first called, and paints them all anew at each call.
function paintedTiles(map, options, paint) {
  const [layer, canvases] = [L.gridLayer(options), new Map()];
  layer.createTile = (coords) => {
    const canvas = element("canvas");
    canvas.width = canvas.height = Math.round(256 * SHARPNESS);
    canvases.set(canvas, coords);
    paint(canvas, coords);
    return canvas;
  };
  layer.on("tileunload", (event) => canvases.delete(event.tile));
  return () => {
    canvases.forEach((coords, canvas) => paint(canvas, coords));
    layer.addTo(map);
  };
}

function landLayer(map) {
  const world = decodeWindow(WORLD);
  let shown = null;
  let windows = [world];

  function paint(canvas, { x, y, z }) {
    const tiles = 2 ** z;
    const context = canvas.getContext("2d");
    for (const land of windows) {
      for (const turn of land.right > 1 ? [0, 1] : [0]) {
        const [left, top] = [x / tiles + turn, y / tiles];
        paintWindow(context, land, { left, top, right: left + 1 / tiles, bottom: top + 1 / tiles }, tiles * canvas.width);
      }
    }
  }

  const repaint = paintedTiles(map, { className: "land", zIndex: 1 }, paint);
  const nameOf = (land) => [land.west, land.south, land.east, land.north, land.tolerance].join();

  return {
    show(lands) {
      if (lands.map(nameOf).join() === shown) return;
      shown = lands.map(nameOf).join();
      windows = [world, ...lands.map(decodeWindow)];
      repaint();
    },

    // Each window lists its places by importance, and a stable sort keeps that order.
    places: () => windows.flatMap((land) => land.places).sort((a, b) => b.widest - a.widest),

    // A window for the present view, or null if one at hand is fine enough.
    missing() {
      const view = map.getBounds();
      const pixel = (view.getEast() - view.getWest()) / map.getSize().x;
      const [south, north] = [Math.max(view.getSouth(), -85), Math.min(view.getNorth(), 85)];
      const covers = (land) =>
        land.south <= south &&
        land.north >= north &&
        (land.east - land.west >= 360 ||
          L.Util.wrapNum(view.getWest() - land.west, [0, 360]) + view.getEast() - view.getWest() <= land.east - land.west);
      const wanted = Math.max(pixel, FINEST_USEFUL_TOLERANCE);
      if (!(pixel > 0) || windows.some((land) => land.tolerance <= wanted && covers(land))) return null;
      const wide = view.pad(0.6);
      return [wide.getWest(), wide.getSouth(), wide.getEast(), wide.getNorth(), wanted / 2];
    },
  };
}

// The optional online base map. The land stays beneath it, and shows wherever a tile fails to load.
function onlineLayer(map) {
  const layers = L.layerGroup().addTo(map);
  return whenChanged(({ urls, subdomains = "abc" }) => {
    layers.clearLayers();
    urls.forEach((url, index) => L.tileLayer(url, { subdomains, zIndex: 2 + index, referrerPolicy: "origin" }).addTo(layers));
  });
}
