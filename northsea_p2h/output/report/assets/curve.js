// Supply curves, and what it takes to meet a demand. Each curve has its clusters in the order of building.

const BULK = 0.98; // the axis fits this share of the energy, so a few dear clusters can't flatten it
const IMPORT_COLOUR = "#c9b98f";
const PLOT = { left: 46, right: 12, top: 22, bottom: 36 };

// The place of the last cluster that a demand needs, or -1 beyond the potential.
const marginalRank = (curve, twh) => curve.cumulative.findIndex((sum) => sum >= twh * (1 - 1e-7));
const energyBelow = (curve, price) => curve.cumulative[curve.reached.findLastIndex((cost) => cost < price)] ?? 0;

// The curve of the clusters that `keeps` picks. `reached` is the highest cost so far, which prices a demand.
function curveOf(unpacked, keeps) {
  const ranks = [...unpacked.ids.keys()].filter((rank) => keeps(unpacked.ids[rank]));
  const [ids, cost, energy] = ["ids", "cost", "energy"].map((key) => ranks.map((rank) => unpacked[key][rank]));
  let [total, highest] = [0, -Infinity];
  const cumulative = energy.map((twh) => (total += twh));
  const reached = cost.map((one) => (highest = Math.max(highest, one)));
  const band = ranks.length === unpacked.ids.length ? unpacked.band : [];
  return { ...unpacked, ids, cost, energy, cumulative, reached, total, band };
}

function demandAnswer(curve, twh, features) {
  const { chain, cost, cumulative, energy, ids, reached, total } = curve;
  const rank = marginalRank(curve, twh);
  if (rank < 0) {
    return [
      html("strong", {}, "This demand is beyond the potential."),
      ` ${DATA.whole_curve} deliver ${amount(total)} TWh a year, which is ` +
        `${amount(twh - total)} TWh short, so there is no marginal cost.`,
    ];
  }
  let [spent, gw] = [0, 0];
  for (let i = 0; i <= rank; i++) {
    const share = Math.min(1, 1 + (twh - cumulative[i]) / energy[i]);
    spent += share * cost[i] * energy[i];
    gw += share * features.capacity_gw[ids[i]];
  }
  const mass = chain.product === "hydrogen" ? ` (${amount(twh / DATA.kwh_per_kg)} Mt)` : "";
  const clusters = rank ? `first ${fixed(rank + 1, 0)} clusters` : "first cluster";
  return [
    html("strong", {}, `Marginal cost ${money(reached[rank], chain)}`),
    `, mean ${money(spent / twh, chain)}. It takes ${amount(gw)} GW, in the ${clusters}, ` +
      `to deliver ${amount(twh)} TWh${mass} a year.`,
  ];
}

function importsNote(curve) {
  const [low, high] = DATA.imports;
  const beat = (price) => {
    const twh = energyBelow(curve, price);
    return twh === 0 ? "none" : twh === curve.total ? "all" : `${amount(twh)} TWh`;
  };
  let verdict = `${beat(low)} costs less than the low end, and ${beat(high)} less than the high end`;
  if (beat(low) === "all") verdict = "all is cheaper than imports";
  if (beat(high) === "none") verdict = "all is dearer than imports";
  return (
    `Imports land at ${fixed(low, 2)}–${money(high, curve.chain)}. ` +
    `Of the potential of ${amount(curve.total)} TWh a year, ${verdict}.`
  );
}

function costRange(curves, chosen, twh, imports) {
  const bulk = chosen.band.filter(([at], i) => i === 0 || at <= BULK * chosen.total);
  const costs = [
    ...curves.flatMap((curve) => [curve.cost[0], curve.cost[marginalRank(curve, BULK * curve.total)]]),
    ...bulk.flatMap(([, p10, p90]) => [p10, p90]),
  ];
  if (twh && marginalRank(chosen, twh) >= 0) costs.push(chosen.cost[marginalRank(chosen, twh)]);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const span = high - low || 0.1 * Math.abs(high) || 1;
  // An edge of the import band comes into view only if that costs the curves little room.
  const near = (imports ?? []).filter((price) => price > low - span / 2 && price < high + span / 2);
  return [Math.min(low, ...near) - 0.06 * span, Math.max(high, ...near) + 0.1 * span];
}

function axes({ x, y, low, high, reach, width, height }, chain) {
  const base = height - PLOT.bottom;
  const text = (at, down, anchor, words) => svg("text", { x: at, y: down, "text-anchor": anchor }, words);
  const heat = chain.product === "hydrogen" ? ", at the higher heating value" : "";
  return [
    ...ticks(low, high, 6).flatMap(({ value, text: label }) => [
      svg("path", { d: `M${PLOT.left},${y(value)}H${width - PLOT.right}`, stroke: "#e6e9ec" }),
      text(PLOT.left - 6, y(value) + 4, "end", label),
    ]),
    ...ticks(0, reach * 0.98, width / 75).flatMap(({ value, text: label }) => [
      svg("path", { d: `M${x(value)},${base}v4`, stroke: INK }),
      text(x(value), base + 16, "middle", label),
    ]),
    svg("path", { d: `M${PLOT.left},${base}H${width - PLOT.right}`, stroke: INK }),
    text(0, 11, "start", chain.unit),
    text((width + PLOT.left) / 2, height - 4, "middle", `TWh a year${heat}`),
  ];
}

function importBand({ y, low, high, width }, [from, to], chain) {
  const label = `Imports ${fixed(from, 2)}–${money(to, chain)}`;
  const off = from >= high ? "above this scale ↑" : to <= low ? "below this scale ↓" : "";
  const [top, bottom] = off ? [0, 15] : [y(Math.min(to, high)), y(Math.max(from, low))];
  const size = { width: width - PLOT.left - PLOT.right, height: Math.max(bottom - top, 1.5) };
  return svg(
    "g",
    { id: "import-band" },
    svg("rect", { x: PLOT.left, y: top, ...size, fill: IMPORT_COLOUR, opacity: 0.35 }),
    svg("text", { x: PLOT.left + 6, y: top + 11.5 }, off ? `${label}, ${off}` : label),
  );
}

function curveShapes({ x, y }, curves, chosen) {
  const steps = ({ cost, cumulative }) =>
    `M${x(0)},${y(cost[0])}` + cumulative.map((twh, i) => `V${y(cost[i])}H${x(twh)}`).join("");
  const others = curves.filter((curve) => curve !== chosen);
  const shapes = [...others, chosen].map((curve) =>
    svg("path", {
      class: "supply",
      d: steps(curve),
      fill: "none",
      stroke: curve.chain.colour,
      "stroke-width": curve === chosen ? 2.6 : 1.1,
    }),
  );
  if (!chosen.band.length) return shapes;
  const rows = [[0, ...chosen.band[0].slice(1)], ...chosen.band];
  const edge = (column) => rows.map((row) => `${x(row[0])},${y(row[column])}`);
  const points = [...edge(1), ...edge(2).reverse()].join(" ");
  return [svg("polygon", { id: "spread", points, fill: chosen.chain.colour, opacity: 0.17 }), ...shapes];
}

function demandMarks({ x, y, low, high, reach }, curve, twh, cluster) {
  const marks = [];
  const dot = (at, cost, fill) => svg("circle", { cx: x(at), cy: y(cost), r: 4, fill, stroke: "#fff" });
  if (twh && twh <= reach) {
    const cost = curve.reached[marginalRank(curve, twh)];
    const d = `M${x(twh)},${y(low)}V${y(cost ?? high)}` + (cost === undefined ? "" : `H${x(0)}`);
    marks.push(svg("path", { id: "demand-line", d, fill: "none", stroke: INK, "stroke-dasharray": "4 3" }));
    if (cost !== undefined) marks.push(dot(twh, cost, INK));
  }
  const rank = curve.ids.indexOf(cluster);
  if (rank >= 0) marks.push(dot(curve.cumulative[rank] - curve.energy[rank] / 2, curve.cost[rank], MARK));
  return marks;
}

// Draws the curves of one product and year; `onDemand` gets the TWh that the user clicks or drags to.
function drawCurves(curves, chosen, { demand, cluster }, onDemand) {
  const chart = byId("curve");
  const { chain } = chosen;
  const { width, height } = chart.getBoundingClientRect();
  if (width <= PLOT.left + PLOT.right) return; // a frame or tab that isn't laid out yet
  const imports = chain.product === "hydrogen" ? DATA.imports : null;
  const [low, high] = costRange(curves, chosen, demand, imports);
  const widest = Math.max(...curves.map((curve) => curve.total));
  const reach = 1.03 * Math.max(widest, demand <= 1.5 * widest ? demand : 0);
  const [across, up] = [width - PLOT.left - PLOT.right, height - PLOT.top - PLOT.bottom];
  const x = (twh) => +(PLOT.left + (across * twh) / reach).toFixed(1);
  const y = (cost) => +(PLOT.top + (up * (high - cost)) / (high - low)).toFixed(1);
  const frame = { x, y, low, high, reach, width, height };
  const area = svg("rect", { x: PLOT.left, y: PLOT.top, width: across, height: up });
  chart.replaceChildren(
    svg("clipPath", { id: "plot" }, area),
    ...axes(frame, chain),
    ...(imports ? [importBand(frame, imports, chain)] : []),
    svg("g", { "clip-path": "url(#plot)" }, ...curveShapes(frame, curves, chosen)),
    ...demandMarks(frame, chosen, demand, chosen.cost[chosen.ids.indexOf(cluster)] <= high ? cluster : -1),
  );
  chart.onpointermove = (event) => event.buttons === 1 && chart.onclick(event);
  chart.onclick = (event) => {
    const from = chart.getBoundingClientRect().left + PLOT.left;
    onDemand(Math.max(0, (reach * (event.clientX - from)) / across));
  };

  const key = curves.map((curve) => keyItem(curve.chain.colour, curve.chain.title, "line"));
  key[curves.indexOf(chosen)].style.fontWeight = 600;
  if (chosen.band.length) key.push(keyItem(`${chain.colour}33`, "P10 to P90"));
  if (chosen.ids.includes(cluster)) key.push(keyItem(MARK, "Chosen cluster", "dot"));
  const dearest = chosen.cost.at(-1);
  if (dearest > high) key.push(html("li", {}, `The curve runs off the top, to ${money(dearest, chain)}.`));
  byId("curve-key").replaceChildren(...key);
}
