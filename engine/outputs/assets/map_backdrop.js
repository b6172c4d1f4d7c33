// Draws what lies behind the routes on a Leaflet map: coasts, towns and roads, or a plane's axes.
window.cashroute = (() => {
  const THEMES = {
    light: { sea: "#c3dcec", land: "#f6f4ef", shore: "#9dbdd2", border: "#b3a9b8", town: "#5f6975", road: "#cfc9bd" },
    dark: { sea: "#14283a", land: "#2b3038", shore: "#3d5a73", border: "#6b6473", town: "#9aa4b0", road: "#4a525e" },
  };
  const CLOSEST_WITH_COAST = 12.5; // zoom
  const ROAD_WEIGHTS = [2.5, 1.6, 0.8];
  const GRID_OPACITY = 0.2;
  const LABEL_SHIFTS = [[0, 0], [0, 20], [0, -20], [34, 0], [-34, 0], [0, 36], [0, -36]]; // pixels

  const decode = (base64) =>
    JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))));
  const toLatLng = ([lon, lat]) => L.latLng(lat, lon);
  const toBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

  // A canvas under the tiles that is painted afresh for each view, once the sites have their places.
  function paintBehind(map, theme, paint) {
    map.createPane("labels").style.zIndex = 110;
    const canvas = L.DomUtil.create("canvas", "leaflet-zoom-hide", map.getPane("labels"));
    map.on("placed resize", () => {
      const [size, ratio] = [map.getSize(), window.devicePixelRatio];
      Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio });
      Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px`, position: "absolute" });
      L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
      const ctx = canvas.getContext("2d");
      ctx.scale(ratio, ratio);
      Object.assign(ctx, { font: "11px system-ui, sans-serif", textAlign: "center", lineWidth: 3 });
      Object.assign(ctx, { fillStyle: theme.town, strokeStyle: theme.land, lineJoin: "round" });
      paint(ctx, size);
    });
  }

  // Town names, the largest first, each at the nearest spot that no marker or other name takes.
  function drawTowns(map, towns, theme) {
    paintBehind(map, theme, (ctx) => {
      const boxAt = (at, half) => L.bounds(at.subtract(half), at.add(half));
      const markers = (map.labelled ?? []).map((at) => boxAt(map.latLngToContainerPoint(at), [12, 12]));
      const [written, frame] = [[], L.bounds([0, 0], map.getSize())];
      for (const [name, lon, lat] of towns) {
        const centre = map.latLngToContainerPoint([lat, lon]);
        if (!frame.contains(centre)) continue;
        const half = L.point(ctx.measureText(name).width / 2, 6);
        const isFree = (at) => ![...markers, ...written].some((other) => other.intersects(boxAt(at, half)));
        const at = LABEL_SHIFTS.map((shift) => centre.add(shift)).find(isFree);
        if (!at || written.some((other) => other.intersects(boxAt(centre, half)))) continue;
        written.push(boxAt(at, half.add([32, 26])));
        ctx.textBaseline = "middle";
        ctx.strokeText(name, at.x, at.y);
        ctx.fillText(name, at.x, at.y);
      }
    });
  }

  function themeOf(map, isDark) {
    map.getContainer().classList.toggle("dark", isDark);
    map.attributionControl.setPrefix("Leaflet");
    return isDark ? THEMES.dark : THEMES.light;
  }

  // Planar data gets a grid with round x and y values.
  function drawAxes(map, base64) {
    const theme = themeOf(map, decode(base64).dark);
    map.getContainer().classList.add("plane");
    map.attributionControl.addAttribution("x and y in km");
    paintBehind(map, theme, (ctx, size) => {
      const view = map.getBounds();
      const roughly = ((view.getEast() - view.getWest()) * 70) / size.x;
      const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(roughly))).find((n) => n >= roughly);
      const ticks = (low, high) =>
        Array.from({ length: (high - low) / step + 1 }, (_, n) => (Math.ceil(low / step) + n) * step);
      const rule = (value, box, at) => {
        ctx.globalAlpha = GRID_OPACITY;
        ctx.fillRect(...box);
        ctx.globalAlpha = 1;
        ctx.fillText((value + 0).toLocaleString("en", { maximumFractionDigits: 6 }), ...at);
      };
      for (const value of ticks(view.getWest(), view.getEast())) {
        const { x } = map.latLngToContainerPoint([0, value]);
        rule(value, [x, 16, 1, size.y], [x, 12]);
      }
      ctx.textAlign = "right";
      for (const value of ticks(view.getSouth(), view.getNorth())) {
        const { y } = map.latLngToContainerPoint([value, 0]);
        rule(value, [0, y, size.x, 1], [size.x - 3, y - 3]);
      }
    });
  }

  function drawBackdrop(map, base64) {
    const { region, shores, borders, towns, tiles, dark } = decode(base64);
    const theme = themeOf(map, dark);
    map.createPane("backdrop").style.zIndex = 100; // street tiles, at 200, cover it
    const style = { renderer: L.canvas({ pane: "backdrop", padding: 0.5 }), interactive: false, fillOpacity: 1 };
    const lines = (list) => list.map((line) => line.map(toLatLng));
    L.rectangle(toBounds(region), { ...style, stroke: false, fillColor: theme.sea }).addTo(map);
    L.polygon(lines(shores), { ...style, color: theme.shore, weight: 1, fillColor: theme.land }).addTo(map);
    L.polyline(lines(borders), { ...style, color: theme.border, weight: 1 }).addTo(map);
    drawTowns(map, towns, theme);
    map.attributionControl.addAttribution("GSHHG, GeoNames");
    if (tiles) {
      const credit = () => map.attributionControl.addAttribution("© OpenStreetMap contributors");
      L.tileLayer(tiles, { maxZoom: 18 }).once("tileload", credit).addTo(map);
    }
    L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  }

  function drawRoads(map, base64) {
    const { ranks, steps, osm } = decode(base64);
    const theme = map.getContainer().classList.contains("dark") ? THEMES.dark : THEMES.light;
    const unpack = (moves) => {
      const [points, at] = [[], [0, 0]];
      moves.forEach((move, index) => {
        at[index % 2] += move;
        if (index % 2) points.push([at[1] / steps, at[0] / steps]);
      });
      return points;
    };
    map.createPane("roads").style.zIndex = 105;
    const style = { renderer: L.canvas({ pane: "roads" }), interactive: false, color: theme.road };
    ranks.forEach((lines, rank) => L.polyline(lines.map(unpack), { ...style, weight: ROAD_WEIGHTS[rank] }).addTo(map));
    if (!osm) return;
    map.attributionControl.addAttribution("© OpenStreetMap contributors");
    // Close up, the coastline is too coarse for real streets, and would put some in the sea.
    map.on("moveend", () => {
      const isClose = map.getZoom() > CLOSEST_WITH_COAST;
      map.getPane("backdrop").hidden = isClose;
      map.getContainer().style.background = isClose ? theme.land : "";
    });
  }

  return { decode, toLatLng, toBounds, drawAxes, drawBackdrop, drawRoads };
})();
