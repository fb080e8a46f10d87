// Markers, labels and the view of the map that components/widgets/port_map.py describes.
(() => {
  const portquake = (window.portquake ??= {});
  const SIDES = ["right", "left", "above", "below", "below-right", "above-left"];
  const NAMED_ZOOM = 8;
  const WHOLE_COAST_ZOOM = 8.5;
  const states = new WeakMap();
  let current = null;
  let selected = null;

  const isWall = () => location.pathname === "/briefing";
  const scale = () => (isWall() ? 1.45 * Math.min(innerWidth / 1920, innerHeight / 1080) : 1);

  function element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function marker({ properties }, position, { map, hideout }) {
    schedule(map, hideout);
    if (properties.kind === "dots") return dots(properties, map);
    const size = sizeOf(properties) * scale();
    return withTip(symbolMarker(properties, position, size), properties, size);
  }

  function sizeOf({ kind, minor, urgent }) {
    if (kind === "epicentre") return minor ? 15 : 24;
    if (kind === "no_data") return 14;
    if (!minor) return 36;
    return urgent ? 18 : 13;
  }

  function withTip(point, { tip, hold }, size) {
    return isWall() ? point : point.bindTooltip(() => {
      const lines = element("div", "tip");
      lines.append(...tip.map((line) => element("div", "", line)));
      if (hold) Object.assign(lines.children[1], { className: "quay-hold", style: `--state: ${hold}; --state-ink: #000` });
      return lines;
    }, { direction: "top", offset: [0, -size / 2] });
  }

  // Hundreds of quiet ports and 1,700 stations, as elements, would slow every click. They go on one canvas.
  function dots({ looks, ports, stations }, map) {
    const style = getComputedStyle(map.getContainer());
    const [fill, edge, paper] = ["--dot", "--dot-edge", "--paper"].map((name) => style.getPropertyValue(name));
    const shared = { pane: "dots", bubblingMouseEvents: false };
    const layers = stations.map(([lat, lon, ...tip]) =>
      withTip(L.circleMarker([lat, lon], { ...shared, radius: 2.5 * scale(), stroke: false, fillColor: "#63809a", fillOpacity: 0.9 }), { tip }, 5));
    const small = ports.map(([lat, lon, code, name, look]) => {
      const [kind, hold, lines] = looks[look];
      return { at: L.latLng(lat, lon), code, kind, hold, label: name, tip: [name, ...lines] };
    });
    for (const { at, hold } of small.filter((port) => port.hold)) {
      const ring = { ...shared, radius: 5.5 * scale(), interactive: false };
      layers.push(
        L.circleMarker(at, { ...ring, color: "#000", weight: 3.4 * scale(), fillColor: paper, fillOpacity: 1 }),
        L.circleMarker(at, { ...ring, color: hold, weight: 2.4 * scale(), fill: false }),
      );
    }
    for (const port of small) {
      const look = { ...shared, color: edge, weight: 1, fillColor: fill };
      const dot = port.kind === "quiet"
        ? diamond(port.at, { ...look, radius: 3.6 * scale(), fillOpacity: 1 })
        : L.circleMarker(port.at, { ...look, radius: 3 * scale(), weight: 1.2, fillOpacity: 0 });
      layers.push(withTip(dot, port, 8).on("click", () => portquake.go({ port: port.code })));
    }
    states.get(map).small = small;
    return L.featureGroup(layers);
  }

  // Leaflet's canvas has only circles, and an estimate must not look like a measurement.
  function diamond(at, options) {
    return Object.assign(L.circleMarker(at, options), {
      _updatePath() {
        const { _renderer: canvas, _point: { x, y }, _radius: r } = this;
        if (!canvas._drawing || this._empty()) return;
        canvas._ctx.beginPath();
        for (const corner of [[x, y - r], [x + r, y], [x, y + r], [x - r, y]]) canvas._ctx.lineTo(...corner);
        canvas._ctx.closePath();
        canvas._fillStroke(canvas._ctx, this);
      },
    });
  }

  // A dot gets an element, for its name, once it is selected or the map is close enough to have room.
  function nameDots(map) {
    const state = states.get(map);
    const isClose = map.getZoom() >= NAMED_ZOOM && !isWall();
    const bounds = map.getBounds();
    const wanted = new Set(state.small.filter(({ code, at }) => code === selected || (isClose && bounds.contains(at))));
    for (const [port, named] of state.named) if (!wanted.delete(port)) named.remove(), state.named.delete(port);
    for (const port of wanted) {
      const named = symbolMarker({ ...port, minor: true, order: 999, isBare: true }, port.at, 12);
      state.named.set(port, withTip(named, port, 12).addTo(map));
    }
  }

  function symbolMarker(properties, position, size) {
    const { kind, code, label, minor, order, isBare } = properties;
    const html = element("div", `marker ${kind}${minor ? " minor" : ""}`);
    if (!isBare) html.append(portquake.symbol(properties));
    if (code) {
      Object.assign(html.dataset, { port: code, order });
      html.append(element("span", "label", label));
    }
    // The list has every port for the keyboard and for screen readers, in a better order.
    html.ariaHidden = "true";
    const zIndexOffset = kind === "epicentre" ? 0 : 1e7 - 3000 * order;
    const icon = L.divIcon({ html, className: "", iconSize: [size, size] });
    return L.marker(position, { icon, zIndexOffset, keyboard: false });
  }

  function schedule(map, hideout) {
    if (!states.has(map)) adopt(map);
    const state = Object.assign(states.get(map), { hideout });
    state.timer ||= setTimeout(() => {
      state.timer = null;
      if (current !== map || !map.getContainer().isConnected) return;
      portquake.drawLegend();
      fit(map);
      placeLabels(map);
      drawCoast(map);
      drawShaking(map, state.hideout.shaking);
      Object.assign(map.getContainer().dataset, { revision: state.hideout.revision, of: state.hideout.event });
      if (!portquake.warmed && !isWall()) portquake.warmed = setTimeout(() => dash_clientside.set_props("warm", { data: 1 }), 600);
    });
  }

  function adopt(map) {
    current = map;
    const state = { moved: false, small: [], named: new Map() };
    states.set(map, state);
    map.createPane("shaking").style.zIndex = 420;
    map.createPane("dots").style.zIndex = 430;
    const container = map.getContainer();
    // On Triage the map is a Tab stop, since the arrow keys pan it.
    const name = container.closest("[aria-label]")?.ariaLabel;
    if (name) Object.assign(container, { role: "group", ariaLabel: name });
    for (const way of ["in", "out"]) {
      const control = container.querySelector(`.leaflet-control-zoom-${way}`);
      if (control) control.title = control.ariaLabel = portquake.word(`zoom_${way}`);
    }
    map.on("zoomend moveend", () => placeLabels(map));
    map.on("zoomend", () => drawCoast(map));
    map.on("dragstart dblclick", () => (state.moved = true));
    container.addEventListener("wheel", () => (state.moved = true), { passive: true });
    container.querySelector(".leaflet-control-zoom")?.addEventListener("pointerdown", () => (state.moved = true));
    const resizes = new ResizeObserver(() => container.isConnected && (map.invalidateSize(), fit(map)));
    resizes.observe(container);
    map.on("unload", () => resizes.disconnect());
  }

  // The view follows the data until the officer moves it, and starts afresh for another event or bureau.
  function fit(map) {
    const state = states.get(map);
    const { bounds, scope } = state.hideout;
    const wanted = JSON.stringify([bounds, map.getSize()]);
    if (state.scope === String(scope) && (state.moved || state.fitted === wanted)) return;
    Object.assign(state, { scope: String(scope), fitted: wanted, moved: false });
    const legend = map.getContainer().parentElement.querySelector(".legend")?.offsetHeight ?? 0;
    const [paddingTopLeft, paddingBottomRight] = [[70 * scale(), 30 * scale()], [90 * scale(), legend + 35 * scale()]];
    map.fitBounds(bounds, { paddingTopLeft, paddingBottomRight, animate: false });
  }

  // The whole coast is ten times the size of its outline, and looks the same from afar.
  function drawCoast(map) {
    const url = `/ui/shapes/${map.getZoom() >= WHOLE_COAST_ZOOM ? "land" : "outline"}.geojson`;
    if (dash_component_api.getLayout("coast")?.props.url !== url) dash_clientside.set_props("coast", { url });
  }

  function drawShaking(map, layer) {
    const state = states.get(map);
    if (state.shaking?.url === layer?.url) return;
    state.overlay?.remove();
    state.shaking = layer;
    state.overlay = layer && L.imageOverlay(layer.url, layer.bounds, { pane: "shaking", opacity: 0.5 }).addTo(map);
  }

  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

  // A marker leaves the corners of its box empty.
  const core = ({ left, top, right, bottom, width }, by = width / 6) => ({ left: left + by, top: top + by, right: right - by, bottom: bottom - by });

  function labelBox(side, at, { width, height }) {
    const [x, y] = [(at.left + at.right - width) / 2, (at.top + at.bottom - height) / 2];
    const [left, top] = {
      right: [at.right, y],
      left: [at.left - width, y],
      above: [x, at.top - height],
      below: [x, at.bottom],
      "below-right": [at.left, at.bottom],
      "above-left": [at.right - width, at.top - height],
    }[side];
    return { left, top, right: left + width, bottom: top + height };
  }

  // Each label takes the first free side of its marker, the selected port first and then the worst.
  function placeLabels(map) {
    nameDots(map);
    const container = map.getContainer();
    const frame = container.getBoundingClientRect();
    const precedence = ({ dataset }) => (dataset.port === selected ? -1 : Number(dataset.order));
    const ports = [...container.querySelectorAll("[data-port]")]
      .sort((a, b) => precedence(a) - precedence(b))
      .map((port) => ({ port, at: port.getBoundingClientRect(), size: port.lastChild.getBoundingClientRect() }));
    const visible = ports.filter(({ at }) => overlap(at, frame));
    const furniture = container.parentElement.querySelectorAll(".legend, .map-tools, .leaflet-control, .marker.epicentre");
    const taken = [...furniture].map((part) => part.getBoundingClientRect());
    const isInside = (box) => box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
    for (const { port } of ports) delete port.dataset.side;
    visible.forEach(({ port, at, size }) => {
      const free = (obstacles) => SIDES.find((side) => {
        const box = labelBox(side, at, size);
        return isInside(box) && !taken.some((other) => overlap(box, other)) && !obstacles.some((o) => o.port !== port && overlap(box, core(o.at)));
      });
      const isMinor = port.matches(".no_data, .minor") && port.dataset.port !== selected;
      if (isMinor && (isWall() || map.getZoom() < 7) && ports.length > 20) return;
      // With no side quite free, a port that matters may cover the markers of small ones.
      const side = free(visible) ?? (isMinor ? null : free(visible.filter((o) => !o.port.matches(".no_data, .minor"))));
      if (!side) return;
      port.dataset.side = side;
      taken.push(labelBox(side, at, size));
    });
  }

  function select(code) {
    if (code === selected) return;
    selected = code;
    if (!current?.getContainer().isConnected) return;
    nameDots(current);
    const found = code && current.getContainer().querySelector(`[data-port="${CSS.escape(code)}"]`);
    current.eachLayer((layer) => {
      if (found && layer.getElement?.()?.contains(found)) current.panInside(layer.getLatLng(), { padding: [40, 40] });
    });
    placeLabels(current);
  }

  portquake.map = { marker, select };
})();
