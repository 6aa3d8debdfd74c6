// Draws figures, takes clicks on the maps, and moves the selection's ring without the server.

(() => {
  const figures = new Map(); // By the id of their graph.
  const followed = new WeakSet();
  const narrow = matchMedia("(max-width: 520px)");
  let selection = {};

  const isRing = (trace) => trace.meta === "Selected";

  // A phone has no room for a colour bar beside labelled contours, or for all labels and ticks.
  function thinned({ data, layout }) {
    if (!narrow.matches || !layout.annotations) return { data, layout };
    const alternate = (list) =>
      list.length > 3 ? list.filter((_, index) => index % 2 === 0) : list;
    const xaxis = {
      ...layout.xaxis,
      tickvals: alternate(layout.xaxis.tickvals),
      ticktext: alternate(layout.xaxis.ticktext),
    };
    const annotations = layout.annotations.filter(
      (label, index) => !label.bgcolor || index % 2 === 0,
    );
    return {
      data: data.filter((trace) => !trace.marker?.colorbar),
      layout: { ...layout, xaxis, annotations },
    };
  }

  function show(id, figure) {
    let { data, layout } = thinned(figure);
    // Every trace gets a `uid`, or Plotly would pass a ring's on to whatever takes its place.
    data = data.map((trace, index) =>
      isRing(trace)
        ? { ...trace, ...selection, uid: `ring${index}` }
        : { ...trace, uid: `other${index}` },
    );
    dash_clientside.set_props(id, { figure: { data, layout } });
  }

  // Any change through Plotly recomputes the whole map, which is too slow for a moving slider.
  function slideRings(plot) {
    const area = plot.querySelector(".nsewdrag"); // All of a figure's maps have one size and range.
    const along = ({ range: [low, high] }, rate) => (Math.log10(rate) - low) / (high - low);
    const x = along(plot.layout.xaxis, selection.x[0]) * area.width.baseVal.value;
    const y = (1 - along(plot.layout.yaxis, selection.y[0])) * area.height.baseVal.value;
    for (const ring of plot.querySelectorAll(".trace[class*=tracering] .point")) {
      ring.setAttribute("transform", `translate(${x},${y})`);
    }
  }

  function moveRing(id, figure, renamed) {
    if (!figure.data.some(isRing)) return;
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    if (renamed || !plot?.querySelector(".trace[class*=tracering]")) return show(id, figure);
    if (!followed.has(plot)) plot.on("plotly_afterplot", () => slideRings(plot));
    followed.add(plot);
    slideRings(plot);
  }

  // Taking the press directly is quicker than waiting for Plotly's click to come through Dash.
  function press(event) {
    const area = event.target.closest(".nsewdrag");
    const plot = area?.closest(".js-plotly-plot");
    if (!plot?.data.some(isRing) || event.button !== 0) return;
    event.preventDefault(); // Spares Plotly and Dash the work of a click of their own.
    document.activeElement.blur();
    if (plot.closest("#thumbnails")) {
      return dash_clientside.state.edit("level", area.dataset.subplot.match(/\d+/)?.[0] ?? "1");
    }
    const box = area.getBoundingClientRect();
    const rate = ({ range: [low, high] }, along) => 10 ** (low + along * (high - low));
    dash_clientside.state.edit("point", [
      rate(plot.layout.xaxis, (event.clientX - box.left) / box.width),
      rate(plot.layout.yaxis, (box.bottom - event.clientY) / box.height),
    ]);
  }

  narrow.addEventListener("change", () => figures.forEach((figure, id) => show(id, figure)));

  // A finger that comes down may be about to scroll, so it counts when it lifts.
  document.addEventListener(
    "pointerdown",
    (event) => event.pointerType === "mouse" && press(event),
    true,
  );
  document.addEventListener(
    "pointerup",
    (event) => event.pointerType !== "mouse" && press(event),
    true,
  );

  window.dash_clientside ??= {};
  dash_clientside.maps = {
    draw(drawn) {
      for (const [id, figure] of Object.entries(drawn)) {
        figures.set(id, figure);
        show(id, figure);
      }
    },
    select(place) {
      if (JSON.stringify(place) === JSON.stringify(selection)) return;
      const renamed = place.name !== selection.name;
      selection = place;
      figures.forEach((figure, id) => moveRing(id, figure, renamed));
    },
  };
})();
