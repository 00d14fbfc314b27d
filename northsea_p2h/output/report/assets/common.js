// Reading what packing.py wrote, and writing numbers and elements.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const INK = "#1b2733";
const MARK = "#d6203a";
const PROJECT = "#e8590c";

async function inflate(text) {
  const raw = atob(text);
  const bytes = new Uint8Array(raw.length);
  for (let i = 0; i < raw.length; i++) bytes[i] = raw.charCodeAt(i);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function unpackFloats(text) {
  const planes = await inflate(text);
  const count = planes.length / 4;
  const bytes = planes.map((_, i) => planes[(i % 4) * count + (i >> 2)]);
  return new Float32Array(bytes.buffer);
}

async function unpackMap(packed) {
  const [codes, levels] = await Promise.all([inflate(packed.codes), unpackFloats(packed.levels)]);
  for (let i = 1; i < codes.length; i++) codes[i] += codes[i - 1];
  return { ...packed, codes, levels };
}

// `ids`, `cost` and `energy` are in the curve's order; `site_cost`, `site_twh` and `breakdown` by cluster.
async function unpackCase(packed) {
  const keys = ["ids", "cost", "energy", "site_cost", "site_twh", "breakdown"];
  const arrays = await Promise.all(keys.map(async (key) => [key, packed[key] && (await unpackFloats(packed[key]))]));
  const chain = DATA.configurations.find((one) => one.name === packed.configuration);
  return { ...packed, ...Object.fromEntries(arrays), chain };
}

// Text always goes in as text nodes, so a name in a user's layer can never become markup.
function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const swatch = (colour, shape = "") =>
  html("i", { class: `swatch ${shape}`, style: `background: ${colour}` });
const keyItem = (colour, text, shape) => html("li", {}, swatch(colour, shape), text);

function fixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const rounded = Number(value.toFixed(decimals)) + 0; // never "-0"
  return rounded.toLocaleString("en-GB", digits).replace("-", "−");
}
const amount = (value) => fixed(value, value >= 100 || value === 0 ? 0 : value >= 1 ? 1 : 2);
const money = (value, chain) => `${fixed(value, chain.decimals)}\xa0${chain.unit}`;
const decimalsFor = (step) => Math.min(8, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));

// Round values between two limits, no more than about `count` of them.
function ticks(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= count);
  const found = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) {
    found.push({ value: i * step, text: fixed(i * step, decimalsFor(step)) });
  }
  return found;
}
