// Where things are: longitude and latitude, the graticule, the names on the map, and the search.

const GRATICULE_STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20];

function degrees(value, sides, decimals) {
  const signed = ((((value + 180) % 360) + 360) % 360) - 180;
  const number = fixed(Math.abs(signed), decimals);
  return `${number}°${Number(number) ? sides[signed < 0 ? 1 : 0] : ""}`;
}
const coordinates = ([lon, lat]) => `${degrees(lat, "NS", 2)} ${degrees(lon, "EW", 2)}`;

// Between the map's cells and degrees, by interpolation in a lattice that places.py projected.
class Projection {
  constructor(lattice) {
    this.lattice = lattice;
  }

  lonLat({ lat: y, lng: x }) {
    const { count, south, west, north, east, lon, lat } = this.lattice;
    const [v, u] = [(y - south) / (north - south), (x - west) / (east - west)].map((t) => t * (count - 1));
    const [j, i] = [v, u].map((t) => Math.min(count - 2, Math.max(0, Math.floor(t))));
    const mix = (a, b, t) => a + (b - a) * t;
    const along = (values, row) => mix(values[row * count + i], values[row * count + i + 1], u - i);
    return [lon, lat].map((values) => mix(along(values, j), along(values, j + 1), v - j));
  }

  // The other way, by Newton's method.
  cell(lon, lat) {
    const { south, west, north, east } = this.lattice;
    const at = { lat: (south + north) / 2, lng: (west + east) / 2 };
    lon += 360 * Math.round((this.lonLat(at)[0] - lon) / 360);
    for (let turn = 0; turn < 6; turn++) {
      const here = this.lonLat(at);
      const slope = (dy, dx) => this.lonLat({ lat: at.lat + dy, lng: at.lng + dx }).map((d, i) => d - here[i]);
      const [[a, c], [b, d], e, f] = [slope(0, 1), slope(1, 0), lon - here[0], lat - here[1]];
      at.lng += (e * d - b * f) / (a * d - b * c);
      at.lat += (a * f - e * c) / (a * d - b * c);
    }
    return [at.lat, at.lng];
  }
}

// The graticule and the names, drawn anew over the map whenever it has moved.
function drawLabels(map, projection, places) {
  const size = map.getSize();
  const taken = [[0, 0, 50, 80], [0, size.y - 30, 110, size.y]]; // the zoom buttons and the scale
  const shapes = [];
  function label(text, kind, x, y, anchor) {
    const width = text.length * (kind === "country" ? 8 : 6.2);
    const left = x - { start: 0, middle: width / 2, end: width }[anchor];
    const box = [left, y - 11, left + width, y + 3];
    const outside = box[0] < 0 || box[1] < 0 || box[2] > size.x || box[3] > size.y;
    if (outside || taken.some(([a, b, c, d]) => a < box[2] && box[0] < c && b < box[3] && box[1] < d)) return false;
    taken.push(box);
    return shapes.push(svg("text", { x, y, class: kind, "text-anchor": anchor }, text));
  }

  const rim = [0, 0.5, 1].flatMap((u) => [0, 0.5, 1].map((v) => [u * size.x, v * size.y]));
  const seen = rim.map((point) => projection.lonLat(map.containerPointToLatLng(point)));
  const ends = [0, 1].map((kind) => [Math.min, Math.max].map((pick) => pick(...seen.map((at) => at[kind]))));
  ends.forEach(([low, high], kind) => {
    const step = GRATICULE_STEPS.find((one) => (high - low) / one <= (kind ? size.y : size.x) / 75) ?? 45;
    const [from, to] = ends[1 - kind];
    for (let value = Math.ceil(low / step) * step; value <= high; value += step) {
      const points = Array.from({ length: 25 }, (_, i) => {
        const along = from + ((to - from) * (i - 1)) / 22;
        return map.latLngToContainerPoint(kind ? projection.cell(along, value) : projection.cell(value, along));
      });
      shapes.unshift(svg("polyline", { points: points.map(({ x, y }) => `${x},${y}`).join(" ") }));
      // Meridians are named where they cross the bottom edge, and parallels the left one.
      const beyond = points.map(({ x, y }) => (kind ? -x : y - size.y));
      const i = beyond.findIndex((distance, k) => distance >= 0 !== beyond[k + 1] >= 0 && k < 24);
      if (i < 0) continue;
      const at = points[i].add(points[i + 1].subtract(points[i]).multiplyBy(beyond[i] / (beyond[i] - beyond[i + 1])));
      const text = degrees(value, kind ? "NS" : "EW", decimalsFor(step));
      if (kind) label(text, "degree", 3, at.y - 2, "start");
      else label(text, "degree", at.x, size.y - 4, "middle");
    }
  });

  const kmAcross = (map.distance(map.containerPointToLatLng([0, 0]), map.containerPointToLatLng([500, 0]))) / 1000;
  for (const { name, kind, at } of places) {
    if (kmAcross > ({ landing: 700, sea: 800, project: 300 }[kind] ?? Infinity)) continue;
    const { x, y } = map.latLngToContainerPoint(at);
    if (kind !== "town" && kind !== "landing") label(name, kind, x, y + 4, "middle");
    else if (label(name, kind, x + 6, y + 4, "start") || label(name, kind, x - 6, y + 4, "end")) {
      if (kind === "town") shapes.push(svg("circle", { cx: x, cy: y, r: 2 }));
    }
  }
  byId("labels").replaceChildren(...shapes);
}

// What a search stands for: a place's name, a cluster's number, or latitude and longitude.
function findPlace(text, { places, centres }, projection) {
  const wanted = text.trim().toLowerCase();
  const cluster = wanted.match(/^(?:cluster )?(\d+)$/)?.[1];
  if (centres[cluster]) return { at: centres[cluster], cluster: Number(cluster) };
  const pair = wanted.replaceAll("−", "-").match(/^(-?[\d.]+)°? ?([nsew]?)[,; ]+(-?[\d.]+)°? ?([nsew]?)$/);
  if (pair) {
    const [first, second] = [1, 3].map((i) => pair[i] * (/[sw]/.test(pair[i + 1]) ? -1 : 1));
    const orders = [projection.cell(second, first), projection.cell(first, second)];
    const { rows, columns } = DATA.grid;
    const at = (/[ew]/.test(pair[2]) ? orders.slice(1) : orders).find(([y, x]) => -rows <= y && y <= 0 && 0 <= x && x <= columns);
    return at && { at };
  }
  const named = (test) => places.find(({ name }) => test(name.toLowerCase()));
  return wanted && (named((name) => name === wanted) ?? named((name) => name.includes(wanted)));
}
