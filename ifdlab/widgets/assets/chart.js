// The plot of the counts, which grows as the run plays.
const ticks = (low, high, wanted) => {
  const rough = (high - low) / wanted || 1, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
};

const makeChart = (root, run, width) => {
  const chart = root.querySelector(".chart");
  const [left, right, top, bottom] = [40, width - 16, 24, 165];
  chart.replaceChildren();
  chart.setAttribute("viewBox", `0 0 ${width} ${bottom + 22}`);
  const start = run.times[0], end = run.times.at(-1);
  const highest = Math.max(1, most([...run.counts, ...run.ideal, ...(run.band ?? [])].map(most)));
  const x = (time) => left + ((right - left) * (time - start)) / (end - start || 1);
  const y = (count) => bottom - ((bottom - top) * Math.max(0, Math.min(highest, count))) / highest;
  const point = (frame, count) => `${x(run.times[frame]).toFixed(1)},${y(count).toFixed(1)}`;

  for (const count of ticks(0, highest, 4).filter(Number.isInteger)) {
    svg(chart, "path", { class: "grid", d: `M${left},${y(count)}H${right}` });
    svg(chart, "text", { x: left - 6, y: y(count) + 4, "text-anchor": "end" }, count);
  }
  for (const time of ticks(start, end, width / 90)) {
    if (run.clock === "step" && !Number.isInteger(time)) continue;
    svg(chart, "text", { x: x(time), y: bottom + 17, "text-anchor": "middle" }, brief(time));
  }
  svg(chart, "text", { x: 2, y: 13 }, width > 420 ? `count in each patch, by ${run.clock}` : `counts by ${run.clock}`);
  svg(chart, "text", { x: width - 2, y: 13, "text-anchor": "end" }, run.byHeads ? "- - IFD if all were equal" : "- - IFD");
  const band = svg(chart, "polygon", { class: "band" });
  const lines = svg(chart, "g", { class: "lines" });
  run.names.forEach((_, p) => {
    svg(chart, "polyline", { class: "ideal", points: run.ideal.map((row, t) => point(t, row[p])).join(" ") });
  });

  return (frame) => {
    lines.replaceChildren();
    const sofar = Array.from({ length: frame + 1 }, (_, t) => t);
    if (run.band) {
      const edge = (side) => sofar.map((t) => point(t, run.band[t][side]));
      band.setAttribute("points", [...edge(0), ...edge(1).reverse()].join(" "));
    }
    run.names.forEach((_, p) => {
      // A line takes its patch's colour, which changes if the food does.
      const colour = (t) => run.palette[run.shades[t][p]];
      let points = [];
      for (const t of sofar) {
        points.push(point(t, run.counts[t][p]));
        if (t < frame && colour(t + 1) === colour(t)) continue;
        svg(lines, "polyline", { points: points.join(" "), stroke: colour(t) });
        points = points.slice(-1);
      }
      const [cx, cy] = [x(run.times[frame]), y(run.counts[frame][p])];
      svg(lines, "circle", { cx, cy, r: 4, fill: colour(frame) });
    });
  };
};
