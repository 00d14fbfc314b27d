// The map. Its coordinates are [-row, column] on the run's own grid, so nothing is reprojected.

const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

// Where a value lies on a colour scale, from 0 to 1.
const position = (value, { low, high }) => Math.min(1, Math.max(0, (value - low) / (high - low)));

function colourOf(value, image, scale) {
  if (image.classes.length) return image.classes.find(([code]) => code === value)?.[2];
  return DATA.ramps[scale.kind][Math.round(255 * position(value, scale))];
}

// A Leaflet layer of an unpacked map. `colour` gives a value's colour, or nothing for none.
function cellLayer(image, colour, options) {
  const { rows, columns, step, codes, levels } = image;
  const palette = new Uint8Array(4 * 256);
  levels.forEach((value, i) => {
    const hex = colour(value);
    if (hex) palette.set([...rgb(hex), 255], 4 * (i + 1));
  });
  const picture = new ImageData(columns, rows);
  const [pixels, colours] = [picture.data, palette].map((bytes) => new Uint32Array(bytes.buffer));
  for (let i = 0; i < codes.length; i++) pixels[i] = colours[codes[i]];
  const canvas = html("canvas", { width: columns, height: rows });
  canvas.getContext("2d").putImageData(picture, 0, 0);
  const shift = (step - 1) / 2; // a thinned pixel is centred on the cell that it was taken from
  const corners = [[shift, -shift], [shift - rows * step, columns * step - shift]];
  // svgOverlay places any element, and spares us encoding the canvas as an image.
  return L.svgOverlay(canvas, corners, { className: "cells", ...options });
}

class SeaMap {
  constructor(features, onCluster) {
    const { rows, columns, cell_m } = DATA.grid;
    const distance = (a, b) => cell_m * L.CRS.Simple.distance(a, b);
    const whole = L.latLngBounds([-rows, 0], [0, columns]);
    const map = L.map("map", {
      crs: L.extend({}, L.CRS.Simple, { distance }),
      zoomSnap: 0,
      minZoom: -12,
      maxBounds: whole.pad(0.6),
      attributionControl: false,
      zoomAnimation: false, // the names are drawn by us, and would lag behind
      renderer: L.canvas({ padding: 0.3 }),
    });
    const projection = new Projection(features.lattice);
    Object.assign(this, { map, whole, features, projection, exclusions: new Map(), marks: L.layerGroup().addTo(map) });
    map.getContainer().style.background = DATA.colours.sea;
    map.createPane("values").style.zIndex = 300;
    map.createPane("exclusions").style.zIndex = 310;
    this.fit();
    map.options.minZoom = map.getZoom() - 0.5;
    map.setMaxZoom(Math.max(5, map.getZoom() + 1));
    L.control.scale({ imperial: false }).addTo(map);

    this.clusters = features.outlines.map((rings, id) =>
      L.polygon(rings, { smoothFactor: 0.5, ...this.clusterStyle() })
        .on("click", () => onCluster(id))
        .addTo(map),
    );
    const outline = { color: PROJECT, weight: 1.3, fillOpacity: 0 };
    this.projects = features.projects.map(({ name, rings }) =>
      L.polygon(rings, outline)
        .bindTooltip(html("span", {}, name), { sticky: true })
        .on("click", ({ latlng }) => onCluster(this.clusterAt(latlng)))
        .addTo(map),
    );
    this.drawBackdrop();
    map.on("mousemove click", (event) => this.readOut(event.latlng));
    map.on("mouseout", () => (byId("readout").hidden = true));
    map.on("move resize", () => drawLabels(map, projection, features.places)).fire("move");
  }

  fit(bounds = this.whole) {
    this.map.fitBounds(bounds, { padding: [6, 6], animate: false });
  }

  // Near enough to see a cluster whole, unless the map is nearer already.
  goTo(at) {
    const zoom = this.map.getBoundsZoom(L.latLngBounds([0, 0], Array(2).fill(200_000 / DATA.grid.cell_m)));
    this.map.setView(at, Math.max(zoom, this.map.getZoom()), { animate: false });
    this.readOut(L.latLng(at));
  }

  clusterAt({ lat: y, lng: x }) {
    const crossings = (ring) =>
      ring.filter(([y1, x1], i) => {
        const [y2, x2] = ring.at(i - 1);
        return y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
      });
    const id = this.features.outlines.findIndex((rings) => rings.flatMap(crossings).length % 2);
    return id < 0 ? undefined : id;
  }

  drawBackdrop() {
    const { map, features } = this;
    const border = { interactive: false, fill: false, color: "#44505c", weight: 0.7 };
    const land = { color: DATA.colours.coast, fillColor: DATA.colours.land, fillOpacity: 1 };
    for (const rings of features.borders) L.polygon(rings, border).addTo(map);
    for (const rings of features.land) {
      L.polygon(rings, { interactive: false, weight: 0.5, ...land }).addTo(map);
    }
    const dot = { radius: 3, color: INK, weight: 1.2, fillColor: "#fff", fillOpacity: 1 };
    features.landings.forEach(([[point]], i) =>
      L.circleMarker(point, dot).bindTooltip(html("span", {}, features.landing_names[i])).addTo(map),
    );
  }

  clusterStyle(outlined = false, fade = 0) {
    const line = outlined ? { color: "#000", weight: 1.3, opacity: 1 } : { color: "#fff", weight: 0.5, opacity: 0.15 };
    return { ...line, fillColor: "#fff", fillOpacity: fade };
  }

  // `look` gives the arguments of clusterStyle for a cluster's id.
  styleClusters(look) {
    this.clusters.forEach((shape, id) => shape.setStyle(this.clusterStyle(...look(id))));
  }

  showCluster(id) {
    const { outlines, routes } = this.features;
    this.marks.clearLayers();
    if (id === undefined) return;
    for (const [color, weight] of [["#fff", 4.5], [MARK, 2]]) {
      const style = { color, weight, interactive: false };
      this.marks.addLayer(L.polyline(routes[id], style)).addLayer(L.polyline(outlines[id], style));
    }
  }

  showValues(image, scale) {
    this.values?.remove();
    Object.assign(this, { image, scale });
    byId("readout").hidden = true;
    const colour = (value) => colourOf(value, image, scale);
    this.values = image && cellLayer(image, colour, { pane: "values" }).addTo(this.map);
  }

  async showExclusion(packed, box) {
    if (!this.exclusions.has(packed)) {
      const colour = (value) => value > 0 && packed.colour;
      const layer = (mask) => cellLayer(mask, colour, { pane: "exclusions", opacity: 0.75 });
      this.exclusions.set(packed, unpackMap(packed).then(layer));
    }
    const layer = await this.exclusions.get(packed);
    if (box.checked) layer.addTo(this.map);
    else layer.remove();
  }

  readOut(at) {
    const parts = [this.image && this.valueAt(at), coordinates(this.projection.lonLat(at))];
    byId("cell").textContent = parts[0] ?? "";
    byId("position").textContent = parts[1];
    byId("readout").hidden = false;
  }

  valueAt({ lat, lng }) {
    const { rows, columns, step, codes, levels, classes, unit } = this.image;
    const [row, column] = [-lat, lng].map((cell) => Math.floor((cell + (step - 1) / 2) / step));
    const inside = row >= 0 && row < rows && column >= 0 && column < columns;
    const value = inside ? levels[codes[row * columns + column] - 1] : undefined;
    if (value === undefined) return "";
    const named = classes.find(([code]) => code === value)?.[1];
    const decimals = decimalsFor((this.image.one_year.high - this.image.one_year.low) / 20);
    return named ?? `About ${fixed(value, decimals)} ${unit}`;
  }
}

function colourBar(scale) {
  const { low, high, kind } = scale;
  const stops = DATA.ramps[kind].filter((_, i) => i % 15 === 0).join(",");
  const end = (value) => fixed(value, decimalsFor((high - low) / 50));
  const inner = ticks(low, high, 7).filter(({ value }) => Math.abs(position(value, scale) - 0.5) < 0.36);
  const labels = [{ value: low, text: `≤ ${end(low)}` }, ...inner, { value: high, text: `≥ ${end(high)}` }];
  const label = ({ value, text }) => html("span", { style: `left: ${100 * position(value, scale)}%` }, text);
  return [
    html("div", { class: "ramp", style: `background: linear-gradient(to right, ${stops})` }),
    html("div", { class: "ticks" }, ...labels.map(label)),
  ];
}

function drawLegend(image, scale, chain, marks) {
  if (!image) return byId("legend").replaceChildren();
  const details = [image.unit, image.configuration && chain.title, image.year].filter(Boolean);
  const key = [
    ...image.classes.map(([, name, colour]) => keyItem(colour, name)),
    ...marks,
    keyItem(DATA.colours.sea, image.year ? "Not open to turbines" : "No value"),
    keyItem("#fff", "Landing point", "dot"),
  ];
  if (image.step > 1) key.push(html("li", {}, `Thinned to one cell in ${image.step} × ${image.step}`));
  byId("legend").replaceChildren(
    html("div", {}, html("strong", {}, image.title), details.map((text) => ` · ${text}`).join("")),
    ...(image.classes.length ? [] : colourBar(scale)),
    html("ul", { class: "key" }, ...key),
  );
}
