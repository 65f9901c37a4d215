"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const COLOURS = ["#d55e00", "#009e73", "#56b4e9", "#e69f00", "#cc79a7"];
const short = (value) => String(Number(value.toPrecision(4)));

function draw(parent, tag, attributes, text) {
  const node = document.createElementNS(byId("curve").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

function append(parent, tag, text) {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  return node;
}

function fillTable(id, rows) {
  for (const cells of rows) {
    const row = byId(id).insertRow();
    for (const cell of cells) append(row, "td", cell);
  }
}

function bounds(values) {
  return values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
}

function axis(values, start, end) {
  const [least, most] = bounds([0, ...values]);
  const rough = (most - least || 1) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const tick = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / tick + 1e-6), last = Math.max(Math.ceil(most / tick), first + 1);
  const scale = (value) => start + ((end - start) * (value / tick - first)) / (last - first);
  scale.ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * tick);
  return scale;
}

function chart(id, xs, ys, xLabel, yLabel, alsoShown = []) {
  const svg = byId(id), { width, height } = svg.viewBox.baseVal;
  const x = axis(xs, 66, width - 14), y = axis([...ys, ...alsoShown], height - 40, 10);
  for (const tick of x.ticks) {
    draw(svg, "line", { x1: x(tick), x2: x(tick), y1: 10, y2: height - 40, stroke: "#eee" });
    draw(svg, "text", { x: x(tick), y: height - 24, "text-anchor": "middle" }, short(tick));
  }
  for (const tick of y.ticks) {
    draw(svg, "line", { x1: 66, x2: width - 14, y1: y(tick), y2: y(tick), stroke: "#eee" });
    draw(svg, "text", { x: 60, y: y(tick) + 4, "text-anchor": "end" }, short(tick));
  }
  draw(svg, "text", { x: width / 2 + 26, y: height - 5, "text-anchor": "middle" }, xLabel);
  draw(svg, "text", { transform: `translate(11 ${height / 2 - 15}) rotate(-90)`, "text-anchor": "middle" }, yLabel);
  const points = xs.map((value, index) => `${x(value)},${y(ys[index])}`).join(" ");
  draw(svg, "polyline", { points, fill: "none", stroke: "black", "stroke-width": 1.4 });
  return { svg, x, y, at: (step) => ({ cx: x(xs[step]), cy: y(ys[step]) }) };
}

function drawCurve() {
  const curve = chart("curve", data.travel, data.load, data.gauge, "load (kN)", Object.values(data.capacities));
  Object.entries(data.capacities).forEach(([name, load], index) => {
    const y = curve.y(load), colour = COLOURS[index];
    draw(curve.svg, "line", { x1: 66, x2: 506, y1: y, y2: y, stroke: colour, "stroke-dasharray": "5 3" });
    draw(curve.svg, "text", { x: 500, y: 290 - 15 * index, fill: colour, "text-anchor": "end" }, name);
  });
  const labels = [];
  for (const [label, [travel, load]] of Object.entries(data.events)) {
    const place = { cx: curve.x(travel), cy: curve.y(load) };
    draw(curve.svg, "circle", { ...place, r: 3.5, fill: "white", stroke: "black" });
    // Events on a plateau lie close together, so a label goes below those that it would cover.
    const at = { x: Math.min(place.cx + 6, 518 - 6.5 * label.length), y: place.cy + 15 };
    while (labels.some(({ x, y }) => Math.abs(x - at.x) < 85 && Math.abs(y - at.y) < 13)) at.y += 13;
    labels.push(at);
    draw(curve.svg, "text", { ...at }, label);
  }
  return curve;
}

// Flat lists of x and y, `corners` to a shape. The picture's y runs down.
function path(flat, corners) {
  const moves = [];
  for (let at = 0; at < flat.length; at += 2) moves.push(`${at % (2 * corners) ? "L" : "M"}${flat[at]} ${-flat[at + 1]}`);
  return moves.join("");
}

function drawSpecimen() {
  const svg = byId("specimen"), all = data.outline.concat(data.plates);
  const [left, right] = bounds(all.filter((_, at) => at % 2 === 0));
  const [bottom, top] = bounds(all.filter((_, at) => at % 2 === 1));
  const margin = 0.005 * (right - left);
  svg.setAttribute("viewBox", [left - margin, -top - margin, right - left + 2 * margin, top - bottom + 2 * margin].join(" "));
  draw(svg, "g", { id: "crushed", fill: "#f2a68c" });
  draw(svg, "path", { d: path(data.plates, 4), fill: "#777" });
  draw(svg, "path", { d: path(data.bars, 2), stroke: "#0072b2", "stroke-width": 1.5 });
  draw(svg, "path", { d: path(data.flanges, 2), stroke: "#999" });
  draw(svg, "path", { d: path(data.outline, 2), stroke: "black" });
  draw(svg, "g", { id: "cracks" });
}

// Each place of a point in the whole specimen, with -1 for the mirror image of a half model.
function images(point) {
  const [x, y, size] = data.points[point];
  return [[x, -y, size, 1], ...(data.mirror === null ? [] : [[2 * data.mirror - x, -y, size, -1]])];
}

function drawLines(cracks, frame) {
  const [, widest] = bounds(frame.lines.flatMap((crack) => crack.widthMicrons));
  for (const { number, path, widthMicrons, slipMicrons } of frame.lines) {
    for (let at = 1; at < widthMicrons.length; at++) {
      const [x1, y1, x2, y2] = path.slice(2 * at - 2), width = Math.max(widthMicrons[at - 1], widthMicrons[at]);
      const look = { stroke: "black", "stroke-width": 0.6 + 3.4 * (width / (widest || 1)) ** 0.7 };
      const line = draw(cracks, "line", { x1, y1: -y1, x2, y2: -y2, ...look });
      line.dataset.tip = `crack ${number}: width ${width / 1000} mm, slip ${Math.abs(slipMicrons[at]) / 1000} mm`;
    }
  }
}

function drawPoints(cracks, frame, byStatus) {
  frame.point.forEach((point, index) => {
    const width = frame.widthMicrons[index] / 1000, share = Math.min(width / frame.fullWidth, 1);
    const angle = (frame.angle[index] * Math.PI) / 180, status = frame.status[index];
    const stroke = byStatus ? COLOURS[status] : `hsl(0 0% ${75 * (1 - Math.sqrt(Math.min(3 * share, 1)))}%)`;
    for (const [x, y, size, side] of images(point)) {
      const dx = 0.55 * size * side * Math.cos(angle), dy = -0.55 * size * Math.sin(angle);
      const ends = { x1: x - dx, y1: y - dy, x2: x + dx, y2: y + dy };
      const line = draw(cracks, "line", { ...ends, stroke, "stroke-width": 0.4 + 3 * share ** 0.7 });
      line.dataset.tip = `width ${width} mm, slip ${Math.abs(frame.slipMicrons[index]) / 1000} mm, ${data.statuses[status]}`;
    }
  });
}

function drawCracks(frame) {
  const cracks = byId("cracks"), crushed = byId("crushed"), view = byId("view").value;
  cracks.replaceChildren();
  crushed.replaceChildren();
  for (const [x, y, size] of frame.crushed.flatMap(images)) {
    draw(crushed, "rect", { x: x - size / 2, y: y - size / 2, width: size, height: size });
  }
  if (view === "lines") drawLines(cracks, frame);
  else drawPoints(cracks, frame, view === "status");
  byId("key").hidden = view !== "status";
}

document.title = byId("title").textContent = data.title;
fillTable("summary", data.summary);
fillTable("sectional", data.sectional);
fillTable("inputs", data.inputs);
byId("comparison").hidden = data.sectional.length === 0;
for (const note of data.notes) append(byId("notes"), "li", note);
data.statuses.forEach((status, index) => (append(byId("key"), "b", `${status}\u2003`).style.color = COLOURS[index]));
const steps = data.load.map((_, step) => step);
chart("iterations", steps, data.iterations, "step", "iterations");
chart("residual", steps, data.residual, "step", "relative residual");
drawSpecimen();
const curve = drawCurve(), slider = byId("slider");
const cursor = draw(curve.svg, "circle", { id: "cursor", r: 5.5, fill: "#0072b2" });

function show() {
  const frame = data.frames[slider.value], { cx, cy } = curve.at(frame.step);
  cursor.setAttribute("cx", cx);
  cursor.setAttribute("cy", cy);
  byId("state").textContent = `step ${frame.step}: ${short(data.load[frame.step])} kN, ${data.gauge} ${short(data.travel[frame.step])}`;
  drawCracks(frame);
}

slider.max = data.frames.length - 1;
slider.value = slider.max;
slider.oninput = byId("view").onchange = show;
curve.svg.onclick = (event) => {
  const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(curve.svg.getScreenCTM().inverse());
  const distances = data.frames.map(({ step }) => Math.hypot(curve.at(step).cx - click.x, curve.at(step).cy - click.y));
  slider.value = distances.indexOf(Math.min(...distances));
  show();
};
document.onmousemove = (event) => {
  const tip = byId("tip"), text = event.target.dataset?.tip;
  tip.hidden = !text;
  tip.textContent = text ?? "";
  tip.style.left = `${Math.min(event.clientX + 12, innerWidth - 300)}px`;
  tip.style.top = `${event.clientY + 14}px`;
};
show();
