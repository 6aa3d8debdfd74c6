// Draws figures, turns clicks and drags on maps into edits, and moves their rings without the
// server. components/shared/maps/chart.py is the other end: a figure names its own edits and rings.
//
// Clicks and drags come from Plotly's public events. What has no public way is in `insides.js`.

(() => {
  const figures = new Map(); // By the id of their graph.
  const heard = new WeakSet();
  const narrow = matchMedia("(max-width: 520px)");
  const touch = matchMedia("(pointer: coarse)");
  let selections = {};
  let press = null; // Where the pointer last came down, as fractions of the map under it.

  const follows = (trace) => trace.meta?.follows;

  // A phone has no room for a lone map's colour bar, or for all its labels and ticks.
  function thinned({ data, layout }) {
    const isMap = layout.meta?.edits && !layout.meta.edits.pick;
    if (!narrow.matches || !isMap || layout.xaxis2) return { data, layout };
    const alternate = (list) => (list.length > 4 ? list.filter((_, at) => at % 2 === 0) : list);
    const { tickvals, ticktext } = layout.xaxis;
    const xaxis = { ...layout.xaxis, tickvals: alternate(tickvals), ticktext: alternate(ticktext) };
    return {
      data: data.filter((trace) => !trace.marker?.colorbar),
      layout: { ...layout, xaxis, annotations: alternate(layout.annotations) },
    };
  }

  function show(id) {
    let { data, layout } = thinned(dash_clientside.scheme.applied(figures.get(id)));
    layout = structuredClone(layout); // Plotly writes a drag's ranges into it.
    if (touch.matches) layout.dragmode = false; // A finger has to be able to scroll past.
    // Every trace gets a `uid`, or Plotly would pass a ring's on to whatever takes its place.
    data = data.map((trace, index) =>
      follows(trace)
        ? { ...trace, ...selections[follows(trace)], uid: `ring${index}` }
        : { ...trace, uid: `other${index}` },
    );
    dash_clientside.set_props(id, { figure: { data, layout } });
  }

  // Any change through Plotly redraws the whole map, which is too slow for a moving slider. So this
  // moves the rings in Plotly's SVG. If it does not find them there, the caller redraws after all.
  function slideRings(plot) {
    const place = selections[plot.data?.map(follows).find(Boolean)];
    const area = insides.plotArea(plot); // All of a figure's maps have one size and range.
    const rings = insides.markers(plot, "ring");
    if (!place || !area || !rings.length) return false;
    const along = ({ range: [low, high] }, rate) => (Math.log10(rate) - low) / (high - low);
    const x = along(plot.layout.xaxis, place.x[0]) * area.width.baseVal.value;
    const y = (1 - along(plot.layout.yaxis, place.y[0])) * area.height.baseVal.value;
    for (const ring of rings) ring.setAttribute("transform", `translate(${x},${y})`);
    return true;
  }

  // Plotly tells a click from a drag. Its `xvals` come from the last hover, which can lag behind.
  function clicked(plot, { event, points }) {
    const { select, choose, pick } = plot.layout.meta?.edits ?? {};
    if (event.button) return;
    const rate = ({ range: [low, high] }, along) => 10 ** (low + along * (high - low));
    const { xaxis, yaxis } = plot.layout;
    if (select) dash_clientside.state.edit(select, [rate(xaxis, press.x), rate(yaxis, press.y)]);
    if (choose) dash_clientside.state.edit(choose, points[0].data.xaxis.slice(1) || "1");
    if (pick && points[0].curveNumber === 0) dash_clientside.state.edit(pick, points[0].customdata);
  }

  async function dragged(id, plot, changes) {
    const ends = (axis) => {
      const keys = Object.keys(changes).filter((key) => key.match(`^${axis}axis\\d*\\.range\\[`));
      return keys.length === 2 ? keys.map((key) => 10 ** changes[key]) : null;
    };
    const { zoom } = plot.layout.meta?.edits ?? {};
    if (!zoom || !(ends("x") || ends("y"))) return;
    const before = await dash_clientside.state.query();
    dash_clientside.state.edit(zoom, [ends("x"), ends("y")]);
    if ((await dash_clientside.state.query()) === before) show(id); // It can zoom no further.
  }

  function listen(id) {
    const plot = insides.plot(id);
    if (!plot?.on || heard.has(plot)) return;
    heard.add(plot);
    insides.hideEventsFromDash(plot);
    plot.on("plotly_click", (event) => clicked(plot, event));
    plot.on("plotly_relayout", (changes) => dragged(id, plot, changes));
    plot.on("plotly_afterplot", () => slideRings(plot));
  }

  // Plotly loads late, and a graph can be listened to only once it is drawn.
  function approached({ target }) {
    const id = target.closest("[data-graph]")?.dataset.graph;
    const isMap = Boolean(figures.get(id)?.layout.meta?.edits);
    if (isMap) listen(id);
    return isMap;
  }

  function pressed(event) {
    if (!approached(event)) return;
    const { left, bottom, width, height } = event.target.getBoundingClientRect();
    press = { x: (event.clientX - left) / width, y: (bottom - event.clientY) / height };
    document.activeElement.blur(); // What was typed comes first.
  }

  document.addEventListener("pointerover", approached, true);
  document.addEventListener("pointerdown", pressed, true);
  for (const query of [narrow, touch, matchMedia("(prefers-color-scheme: dark)")])
    query.addEventListener("change", () => figures.forEach((_, id) => show(id)));

  window.dash_clientside ??= {};
  dash_clientside.maps = {
    draw(drawn) {
      for (const [id, figure] of Object.entries(drawn)) {
        figures.set(id, figure);
        show(id);
      }
    },
    select(places) {
      const before = selections;
      selections = places;
      for (const [id, figure] of figures) {
        const name = figure.data.map(follows).find(Boolean);
        if (JSON.stringify(places[name]) === JSON.stringify(before[name])) continue;
        listen(id);
        const renamed = places[name]?.name !== before[name]?.name;
        const plot = insides.plot(id);
        if (renamed || !plot || !slideRings(plot)) show(id);
      }
    },
  };
})();
