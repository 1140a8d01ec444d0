// Ports and points, updated by key so that a marker being dragged or hovered over is never replaced.

function siteLayer(map, { onSelect, onMove, awaited }) {
  // Leaflet's 3D transform makes each marker a layer of its own, and hundreds of those slow every frame of the page.
  const FlatMarker = L.Marker.extend({
    _setPos(at) {
      L.Marker.prototype._setPos.call(this, at);
      if (this._icon) this._icon.style.transform = `translate(${at.x}px, ${at.y}px)`;
    },
  });
  const entries = new Map();
  map.on("moveend", () => placeLabels(map, [...entries.values()]));

  function create(site, editable) {
    const body = element("div");
    const entry = { site, stalk: element("i", "stalk", body), dot: element("b", "dot", body) };
    entry.label = element("span", "label hidden", body);
    entry.body = body;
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
    entry.offset = offset;
    entry.body.style.transform = `translate(${offset.x}px, ${offset.y}px)`;
    entry.stalk.style.width = `${offset.distanceTo([0, 0])}px`;
    entry.stalk.style.transform = `rotate(${Math.atan2(-offset.y, -offset.x)}rad)`;
  }

  function update(entry, site, offset, focus) {
    const selected = site.key === focus.selected;
    entry.site = site;
    entry.dimmed = !selected && focus.dimmed(site);
    entry.named = selected || site.look === "missed" || focus.onPickedRoute(site);
    entry.served = focus.servedFrom(site);
    entry.body.className = [site.kind, site.look, selected ? "selected" : "", entry.dimmed ? "dimmed" : ""].join(" ");
    entry.body.style.setProperty("--radius", `${site.radius}px`);
    entry.dot.dataset.site = site.key;
    entry.dot.setAttribute("aria-label", site.title);
    entry.label.textContent = site.name;
    // Ports lie over points, and small points over large ones.
    entry.marker.setZIndexOffset(selected ? 9000 : site.kind === "reserve" ? 5000 + site.radius * 100 : -site.radius * 100);
    if (entry.dragging || awaited(entry.drop)) return;
    entry.marker.setLatLng(site.at);
    setOffset(entry, offset);
  }

  return {
    show(sites, editable, focus) {
      const keys = new Set(sites.map((site) => site.key));
      for (const [key, entry] of entries) {
        if (keys.has(key)) continue;
        entry.marker.remove();
        entries.delete(key);
      }
      const offsets = fanOut(sites);
      for (const site of sites) {
        if (!entries.has(site.key)) entries.set(site.key, create(site, editable));
        update(entries.get(site.key), site, offsets.get(site.key) ?? L.point(0, 0), focus);
      }
      placeLabels(map, [...entries.values()]);
    },
  };
}
