// Ties the controls, the map, the cluster card, the curves and the page's address to one state.

const CONTROLS = ["theme", "configuration", "year", "country", "scale", "demand"];
const FADE = { unneeded: 0.78, abroad: 0.88 };

class Explorer {
  constructor(features) {
    Object.assign(this, { features, cases: new Map(), turn: 0, cluster: undefined });
    this.map = new SeaMap(features, (id) => this.choose(id));
    this.addChoices();
    byId("configuration").value = DATA.opening;
    byId("year").value = DATA.years.at(-1);
    this.listen();
    this.readAddress();
  }

  listen() {
    byId("configuration").onchange = () => this.update();
    byId("scale").onchange = () => {
      this.scaleChosen = true;
      this.update();
    };
    // One year alone is flat on the scale of all years, but years can't be compared without it.
    byId("year").onchange = () => {
      if (!this.scaleChosen) byId("scale").value = "all_years";
      this.update();
    };
    byId("theme").onchange = () => this.changeTheme();
    byId("country").onchange = () => {
      const outlines = this.features.outlines.filter((_, id) => this.inCountry(id));
      this.map.fit(byId("country").value && outlines.length ? L.latLngBounds(outlines.flat(2)).pad(0.08) : undefined);
      this.choose(this.inCountry(this.cluster) ? this.cluster : undefined);
    };
    byId("demand").oninput = () => this.update();
    byId("demand-slider").oninput = ({ target }) =>
      this.setDemand((target.value / target.max) * (this.curve?.total ?? 0));
    byId("search").onchange = ({ target }) => this.search(target.value);
    byId("download").onclick = () => downloadCurve(this.curve, this.features);
    byId("link").onclick = () => this.copyLink();
    for (const button of document.querySelectorAll("[data-project]")) {
      button.onclick = () => {
        this.map.fit(this.map.projects[button.dataset.project].getBounds().pad(1.5));
        byId("map").scrollIntoView({ block: "center" });
      };
    }
    for (const picture of document.querySelectorAll("#figures figure")) {
      picture.onclick = () => picture.classList.toggle("wide") && picture.scrollIntoView({ block: "nearest" });
    }
    this.map.map.on("moveend", () => this.writeAddress());
    addEventListener("resize", () => this.update());
    addEventListener("hashchange", () => this.readAddress() && this.update());
    for (const type of ["pointerdown", "keydown", "wheel", "input"]) {
      byId("explore").addEventListener(type, () => (this.used = true), { capture: true, passive: true });
    }
  }

  addChoices() {
    const groups = new Map();
    for (const { group, title, name } of DATA.themes) {
      if (!groups.has(group)) groups.set(group, html("optgroup", { label: group }));
      groups.get(group).append(html("option", { value: name }, title));
    }
    byId("theme").append(...groups.values());
    for (const exclusion of DATA.exclusions) {
      const box = html("input", { type: "checkbox", autocomplete: "off", value: exclusion.name });
      box.onchange = () => this.map.showExclusion(exclusion, box).then(() => this.writeAddress());
      byId("exclusions").append(html("label", {}, box, swatch(exclusion.colour), exclusion.title));
    }
    const names = new Set(this.features.places.map(({ name }) => name));
    byId("places").append(...[...names].sort().map((value) => html("option", { value })));
  }

  get choice() {
    const chain = DATA.configurations.find(({ name }) => name === byId("configuration").value);
    const year = Number(byId("year").value);
    const theme = DATA.themes.find(({ name }) => name === byId("theme").value);
    const forChain = theme.maps.filter((map) => (map.configuration ?? chain.name) === chain.name);
    return { chain, year, theme, forChain, packed: forChain.find((map) => (map.year ?? year) === year) };
  }

  inCountry(id) {
    return ["", this.features.country[id]].includes(byId("country").value);
  }

  choose(id) {
    this.cluster = id;
    this.update();
  }

  search(text) {
    const found = findPlace(text, this.features, this.map.projection);
    byId("not-found").hidden = Boolean(found) || !text.trim();
    if (!found) return;
    this.map.goTo(found.at);
    this.choose(found.cluster ?? this.map.clusterAt(L.latLng(found.at)));
  }

  // The view is kept after the "#" of the page's address, so that a link or a reload brings it back.
  get address() {
    const { map, projection } = this.map;
    const view = new URLSearchParams(CONTROLS.map((id) => [id, byId(id).value]).filter(([, value]) => value));
    for (const box of document.querySelectorAll("#exclusions :checked")) view.append("exclusion", box.value);
    if (this.cluster !== undefined) view.set("cluster", this.cluster);
    const [lon, lat] = projection.lonLat(map.getCenter()).map((value) => value.toFixed(4));
    return `#${view}&lon=${lon}&lat=${lat}&zoom=${map.getZoom().toFixed(2)}`;
  }

  // Browsers refuse a flood of changes to the address, such as dragging a slider would make.
  writeAddress() {
    clearTimeout(this.pending);
    if (this.used) this.pending = setTimeout(() => history.replaceState(null, "", this.address), 120);
  }

  // Ignores what this report doesn't have: the link may be to an earlier run.
  readAddress() {
    if (!location.hash.includes("=")) return false;
    const view = new URLSearchParams(location.hash.slice(1));
    for (const id of ["country", "demand"]) byId(id).value = "";
    for (const id of CONTROLS) {
      const [control, value] = [byId(id), view.get(id)];
      if (value && (!control.options || [...control.options].some((one) => one.value === value))) control.value = value;
    }
    for (const box of document.querySelectorAll("#exclusions input")) {
      if (box.checked !== view.getAll("exclusion").includes(box.value)) box.click();
    }
    const [lon, lat, zoom, cluster] = ["lon", "lat", "zoom", "cluster"].map((key) => parseFloat(view.get(key)));
    this.cluster = this.features.outlines[cluster] && cluster;
    const at = this.map.projection.cell(lon, lat);
    if (Number.isFinite(at[0] + at[1] + zoom)) this.map.map.setView(at, zoom, { animate: false });
    return true;
  }

  async copyLink() {
    history.replaceState(null, "", this.address);
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    byId("copied").textContent = copied ? "Copied." : "The link is in the address bar.";
  }

  // An option may have mapped only some configurations and years: go to the nearest that it has.
  changeTheme() {
    const { year, theme, forChain, packed } = this.choice;
    const pool = forChain.length ? forChain : theme.maps;
    const nearest = packed ?? pool.find((map) => map.year === year) ?? pool.at(-1);
    if (nearest.configuration) byId("configuration").value = nearest.configuration;
    if (nearest.year) byId("year").value = nearest.year;
    this.update();
  }

  // Three digits, rounded down so that the end of the slider is still within the potential.
  setDemand(twh) {
    const unit = 10 ** (Math.floor(Math.log10(twh)) - 2);
    byId("demand").value = twh > 0 ? Number((Math.floor(twh / unit) * unit).toPrecision(3)) : "";
    this.update();
  }

  async curvesOf(product, year) {
    const names = DATA.configurations.filter((one) => one.product === product).map(({ name }) => name);
    const wanted = DATA.cases.filter((one) => one.year === year && names.includes(one.configuration));
    for (const one of wanted) if (!this.cases.has(one)) this.cases.set(one, unpackCase(one));
    const unpacked = await Promise.all(wanted.map((one) => this.cases.get(one)));
    return unpacked.map((one) => curveOf(one, (id) => this.inCountry(id)));
  }

  async update() {
    const turn = ++this.turn;
    byId("explore").setAttribute("aria-busy", true);
    const { chain, year, theme, packed } = this.choice;
    const scale = packed?.[byId("scale").value];
    const fresh = !packed || scale !== this.map.scale;
    const [curves, image] = await Promise.all([
      this.curvesOf(chain.product, year),
      fresh ? packed && unpackMap(packed) : this.map.image,
    ]);
    if (turn !== this.turn) return; // the user has chosen again meanwhile

    const own = curves.find((one) => one.chain === chain);
    this.curve = own?.ids.length ? own : undefined;
    const state = { chain, year, cluster: this.cluster, demand: Math.max(0, byId("demand").valueAsNumber || 0) };
    if (fresh) this.map.showValues(image, scale);
    const empty = image && !image.levels.length && !own;
    byId("absent").hidden = Boolean(image) && !empty;
    byId("absent").textContent = empty
      ? `${chain.title} can be built nowhere in this area.`
      : `“${theme.title}” was not computed for ${chain.title}, ${year}.`;
    drawLegend(empty ? null : image, scale, chain, this.markClusters(state));
    drawCluster(this.cluster, own, chain, this.features);
    this.drawSupply(curves.filter((one) => one.ids.length), state);
    byId("download").disabled = !this.curve;
    byId("geotiff").hidden = !packed;
    byId("geotiff").href = `geotiff/${encodeURIComponent(packed?.file)}`;
    for (const row of document.querySelectorAll("#projects [data-country]")) {
      row.hidden = !["", row.dataset.country].includes(byId("country").value);
    }
    this.writeAddress();
    byId("explore").setAttribute("aria-busy", false);
  }

  // Outlines what is built: for the demand, or else in the year's sea. Returns the legend's entries.
  markClusters({ year, demand, cluster }) {
    const { curve, features, map } = this;
    const forDemand = curve && demand;
    const ids = forDemand ? curve.ids.slice(0, marginalRank(curve, demand) + 1 || undefined) : features.built[year];
    const built = ids && new Set(ids);
    map.styleClusters((id) => {
      if (!this.inCountry(id)) return [false, FADE.abroad];
      return !built || built.has(id) ? [Boolean(built)] : [false, forDemand ? FADE.unneeded : 0];
    });
    map.showCluster(cluster);
    return [
      built && keyItem("#fff", forDemand ? "Built for the demand" : "Built; others as if added", "outline"),
      features.projects.length && keyItem(PROJECT, "Project", "line"),
      cluster !== undefined && keyItem(MARK, "Chosen cluster and its route", "line"),
    ].filter(Boolean);
  }

  drawSupply(curves, state) {
    const { curve } = this;
    const { chain, year, demand } = state;
    const country = this.features.country_names[byId("country").value];
    let answer = ["Type a demand, or drag along the curve. The map then shows what is built by then."];
    if (!curve) answer = [`${chain.title} is built in no cluster here, so it can meet no demand.`];
    else if (demand) answer = demandAnswer(curve, demand, this.features);
    byId("curve-title").textContent = `Supply of ${chain.product} in ${year}${country ? `: ${country}` : ""}`;
    byId("in-country").hidden = !country;
    byId("answer").replaceChildren(...answer);
    byId("answer").classList.toggle("beyond", Boolean(curve && demand) && marginalRank(curve, demand) < 0);

    const compared = curve && chain.product === "hydrogen" && DATA.imports;
    byId("imports").hidden = !compared;
    byId("imports").firstChild.textContent = compared ? importsNote(curve) : "";
    for (const id of ["curve", "curve-key"]) byId(id).toggleAttribute("hidden", !curve);
    if (!curve) return;
    const slider = byId("demand-slider");
    if (document.activeElement !== slider) slider.value = (slider.max * demand) / curve.total;
    drawCurves(curves, curve, state, (twh) => this.setDemand(twh));
  }
}

let explorer;
inflate(DATA.features)
  .then((bytes) => (explorer = new Explorer(JSON.parse(new TextDecoder().decode(bytes)))).update())
  .catch((error) => {
    byId("failure").hidden = false;
    byId("failure").textContent = `The map could not be drawn (${error.message}). It needs a browser from mid-2023 or later.`;
    throw error;
  });
