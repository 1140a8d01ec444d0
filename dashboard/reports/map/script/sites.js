// Ports and points, updated by key so that a marker being dragged or hovered over is never replaced.

// With more sites than this in view, markers shrink, and those at one position stay on it.
const MANY_SITES = 120;
const SMALLEST_SCALE = 0.35;
const SHORT_LOOKS = ["missed", "unserved", "part-served"];

function siteLayer(map, { onSelect, onMove, onHint, onLaidOut, awaited }) {
  // Leaflet's 3D transform makes each marker a layer of its own, and hundreds of those slow every frame of the page.
  const FlatMarker = L.Marker.extend({
    _setPos(at) {
      L.Marker.prototype._setPos.call(this, at);
      if (this._icon) this._icon.style.transform = `translate(${at.x}px, ${at.y}px)`;
    },
  });
  const entries = new Map();
  const pixelOf = (entry) => map.latLngToContainerPoint(entry.marker.getLatLng()).add(entry.offset);
  const updateKeyboard = siteKeyboard(map, { entries, pixelOf, drop, onSelect, onHint });
  const inHand = (entry) => entry.dragging || awaited(entry.drop);
  let offsets = new Map();
  map.on("moveend", layOut);

  function create(site, editable) {
    const body = element("div");
    const entry = { site, stalk: element("i", "stalk", body), dot: element("b", "dot", body) };
    entry.label = element("span", "label hidden", body);
    Object.assign(entry, { body, offset: L.point(0, 0) });
    Object.assign(entry.dot, { tabIndex: -1, role: "button" }).dataset.site = site.key;
    const icon = L.divIcon({ html: body, className: "site", iconSize: [0, 0] });
    entry.marker = new FlatMarker(site.at, { icon, draggable: editable, autoPan: true, keyboard: false })
      .bindTooltip(() => card(entry.site), { offset: [14, 0] })
      .on("click", (event) => onSelect(entry.site.key, event))
      .on("dragstart", () => {
        entry.dragging = true;
        map.getContainer().classList.add("dragging");
      })
      .on("dragend", () => drop(entry))
      .addTo(map);
    return entry;
  }

  function drop(entry) {
    entry.dragging = false;
    map.getContainer().classList.remove("dragging");
    // A fanned-out marker lands where it is seen, not where its stalk starts.
    const at = map.unproject(map.project(entry.marker.getLatLng()).add(entry.offset));
    entry.marker.setLatLng(at);
    setOffset(entry, L.point(0, 0));
    entry.drop = onMove(entry.site.key, at);
  }

  function setOffset(entry, offset) {
    if (offset.equals(entry.offset)) return;
    entry.offset = offset;
    entry.body.style.transform = `translate(${offset.x}px, ${offset.y}px)`;
    entry.stalk.style.width = `${offset.distanceTo([0, 0])}px`;
    entry.stalk.style.transform = `rotate(${Math.atan2(-offset.y, -offset.x)}rad)`;
  }

  function update(entry, site, focus) {
    entry.site = site;
    entry.selected = site.key === focus.selected;
    entry.dimmed = !entry.selected && focus.dimmed(site);
    entry.named = focus.onPickedRoute(site);
    entry.short = SHORT_LOOKS.includes(site.look);
    entry.served = focus.servedFrom(site);
    const classes = [site.kind, site.look, entry.selected ? "selected" : "", entry.dimmed ? "dimmed" : ""].join(" ");
    const drawn = JSON.stringify([classes, site.radius, site.title, site.name]);
    if (drawn !== entry.drawn) {
      entry.drawn = drawn;
      entry.body.className = classes;
      entry.body.style.setProperty("--size", `${site.radius}px`);
      entry.dot.setAttribute("aria-label", site.title);
      entry.label.textContent = site.name;
      entry.marker.setZIndexOffset(heightOf(entry));
    }
    if (!inHand(entry) && !entry.marker.getLatLng().equals(site.at)) entry.marker.setLatLng(site.at);
    // Leaflet writes a card only as it opens, and the pointer often rests on a site while its answer changes.
    if (entry.marker.isTooltipOpen()) {
      entry.marker.getTooltip().update();
      keepInside(map, entry.marker.getTooltip());
    }
  }

  // Chosen ports lie on top, then candidates, what is short of supplies, and small points over large ones.
  function heightOf({ site, selected, short }) {
    if (selected) return 12000;
    if (site.kind === "reserve") return site.look === "chosen" ? 9000 : 6000;
    return (short ? 3000 : 0) - site.radius * 100;
  }

  function layOut() {
    const [all, view] = [[...entries.values()], map.getBounds()];
    const inView = all.filter((entry) => view.contains(entry.marker.getLatLng()));
    const crowded = inView.length > MANY_SITES;
    // Close up, a crowd can only be sites at one position, and those must still be parted.
    const fanned = !crowded || map.getZoom() >= map.getMaxZoom() - 2;
    for (const entry of all) {
      if (!inHand(entry)) setOffset(entry, (fanned && offsets.get(entry.site.key)) || L.point(0, 0));
    }
    const scale = crowded ? Math.max(SMALLEST_SCALE, Math.round(8 * (MANY_SITES / inView.length) ** 0.35) / 10) : 1;
    map.getPane("markerPane").style.setProperty("--scale", scale);
    map.getPane("markerPane").classList.toggle("crowded", crowded);
    for (const entry of inView) entry.pixel = pixelOf(entry);
    const taken = placeLabels(map, all, inView, scale);
    const namedPorts = inView.filter(({ site, label }) => site.kind === "reserve" && !label.classList.contains("hidden"));
    onLaidOut(taken, namedPorts.map(({ site, pixel }) => ({ name: site.name, at: pixel })));
  }

  return {
    show(sites, editable, focus) {
      const keys = new Set(sites.map((site) => site.key));
      for (const [key, entry] of entries) {
        if (keys.has(key)) continue;
        if (entry.dot === document.activeElement) map.getContainer().focus();
        entry.marker.remove();
        entries.delete(key);
      }
      offsets = fanOut(sites);
      for (const site of sites) {
        if (!entries.has(site.key)) entries.set(site.key, create(site, editable));
        update(entries.get(site.key), site, focus);
      }
      updateKeyboard(editable);
      layOut();
    },
  };
}
