// A cluster's card, and the clusters as a file.

function breakdownTable(curve, id) {
  if (!curve.breakdown) {
    return html("p", { class: "note" }, "This breakdown didn't fit in the page. See the costs table of clusters.gpkg.");
  }
  const parts = curve.components
    .map((name, i) => [name, curve.breakdown[i * curve.site_cost.length + id]])
    .filter(([, cost]) => cost)
    .sort((a, b) => b[1] - a[1]);
  const longest = Math.max(...parts.map(([, cost]) => Math.abs(cost)));
  const row = ([name, cost]) => {
    const bar = { class: cost < 0 ? "credit" : "", style: `width: ${(100 * Math.abs(cost)) / longest}%` };
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, name),
      html("td", { class: "bar" }, html("i", bar)),
      html("td", {}, fixed(cost, curve.chain.decimals + 1)),
    );
  };
  return html("table", { class: "bars", "aria-label": `Cost breakdown in ${curve.chain.unit}` }, ...parts.map(row));
}

function drawCluster(id, curve, chain, features) {
  byId("cluster").hidden = id === undefined;
  if (id === undefined) return;
  const rank = curve ? curve.ids.indexOf(id) : -1;
  const priced = Number.isFinite(curve?.site_cost[id]);
  const of = (name) => features[name][id];
  const facts = [
    ["Position", coordinates([of("lon"), of("lat")])],
    ["Capacity", `${fixed(of("capacity_gw"), of("capacity_gw") < 0.1 ? 3 : 2)} GW`],
    ["Turbines", fixed(of("turbines"), 0)],
    ["Mean depth", `${fixed(of("depth_m"), 0)} m`],
    ["Export distance", `${fixed(of("distance_km"), 0)} km`],
    ["Lands at", features.landing_names[of("landing")]],
    ["Mean wind at hub", `${fixed(of("wind_speed_m_s"), 1)} m/s`],
    ["Gross capacity factor", `${fixed(100 * of("capacity_factor"), 1)} %`],
  ];
  if (priced) facts.push(["Output", `${amount(curve.site_twh[id])} TWh a year`]);
  if (rank >= 0) facts.push(["Place on the curve", `${fixed(rank + 1, 0)} of ${fixed(curve.ids.length, 0)}`]);
  if (rank >= 0 && DATA.wakes) facts.push(["Marginal cost there", money(curve.cost[rank], chain)]);
  const list = html("dl", {}, ...facts.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)]));
  const costs = priced ? breakdownTable(curve, id) : html("p", { class: "note" }, `${chain.title} can't be built here.`);
  const price = html("b", {}, priced ? money(curve.site_cost[id], chain) : "");
  byId("cluster").replaceChildren(
    html("h3", {}, `Cluster ${id} · ${features.country_names[of("country")]}`, price),
    html("div", { class: "card" }, list, costs),
  );
}

// Text that a spreadsheet would take for a formula gets an apostrophe, as in the run's own files.
function csvField(value) {
  if (typeof value === "number") return Number.isFinite(value) ? Number(value.toPrecision(6)) : "";
  return `"${String(value).replace(/^(?='*[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
}

function downloadCurve(curve, features) {
  const facts = ["country", "lon", "lat", "capacity_gw", "depth_m", "distance_km"];
  const rows = curve.ids.map((id, rank) => ({
    configuration: curve.configuration,
    year: curve.year,
    cluster_id: id,
    ...Object.fromEntries(facts.map((name) => [name, features[name][id]])),
    landing_point: features.landing_names[features.landing[id]],
    cost: curve.cost[rank],
    unit: curve.chain.unit_code,
    energy_twh: curve.energy[rank],
    cumulative_twh: curve.cumulative[rank],
    ...DATA.stamps[curve.year],
  }));
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(csvField))];
  const file = new Blob(["\ufeff", lines.map((line) => line.join(",") + "\r\n").join("")], { type: "text/csv" });
  const href = URL.createObjectURL(file);
  html("a", { href, download: `supply_curve_${curve.configuration}_${curve.year}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
